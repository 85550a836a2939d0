package main

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/protocol"
	"github.com/tsferry/tsferry/protocol/daemon"
)

var daemonCommand = &cobra.Command{
	Use:   "daemon",
	Short: "Serve many editors, and keep their projects loaded",
	Long: `Serve plain LSP to any number of editors, which share each project's TypeScript.

There is no need to run this for "tsferry --shared", which starts a daemon itself.
With no address, it listens where --shared looks, and on Linux also on a free
loopback port.`,
	Args: cobra.NoArgs,
}

func init() {
	var endpoint daemon.Endpoint
	var retention protocol.Retention
	var maxEditors int
	var exitWhenIdle bool
	var initializeTime time.Duration
	flags := daemonCommand.Flags()
	addEndpointFlags(daemonCommand, &endpoint, "listen on")
	addRetentionFlags(daemonCommand, &retention, "")
	flags.IntVar(&maxEditors, "max-connections", 256, "refuse more than `N` editors at a time")
	flags.DurationVar(&initializeTime, "initialize-timeout", 30*time.Second, "drop a connection that has not sent initialize by then")
	flags.BoolVar(&exitWhenIdle, "exit-when-idle", false, "exit once there has been no editor for --idle-ttl")
	daemonCommand.RunE = func(*cobra.Command, []string) error {
		if maxEditors < 1 || initializeTime <= 0 {
			return errors.New("--max-connections and --initialize-timeout must be above 0")
		}
		server, _, err := newServer()
		if err != nil {
			return err
		}
		ctx, stop := serving()
		defer stop()
		origin := ownOrigin()
		listeners, err := endpoint.Listen(origin.Env, server.Log)
		if err != nil {
			return err
		}
		for _, listener := range listeners {
			fmt.Fprintf(os.Stderr, "tsferry: daemon %d is listening on %s\n", os.Getpid(), listener.Address)
		}
		server.InitializeTime = initializeTime
		server.Retain(retention)
		d := &daemon.Daemon{Server: server, Origin: origin, MaxEditors: maxEditors}
		if exitWhenIdle {
			d.ExitAfter = retention.IdleTime
		}
		d.Run(ctx, listeners)
		return nil
	}
	root.AddCommand(daemonCommand)
}

func addEndpointFlags(command *cobra.Command, endpoint *daemon.Endpoint, verb string) {
	command.Flags().StringVar(&endpoint.TCP, "listen", "", verb+" this `IP:PORT`")
	command.Flags().StringVar(&endpoint.Socket, "socket", "", verb+" the Unix socket at `PATH`")
	command.Flags().StringVar(&endpoint.TokenFile, "token-file", "", "the `FILE` with the token that every client must know")
}

func addRetentionFlags(command *cobra.Command, retention *protocol.Retention, when string) {
	*retention = protocol.Retention{IdleTime: 30 * time.Minute, MaxWarm: 4}
	command.Flags().Func("idle-ttl", when+"keep a project without editors for `TIME`: seconds, 90s, 10m, 2h or off (default 30m)", func(value string) (err error) {
		retention.IdleTime, err = daemon.ParseIdleTime(value)
		return err
	})
	command.Flags().Func("max-warm", when+"keep at most `N` projects without editors (default 4)", func(value string) (err error) {
		if retention.MaxWarm, err = strconv.Atoi(value); err != nil || retention.MaxWarm < 0 {
			return errors.New("it must be a whole number, 0 or more")
		}
		return nil
	})
}

// daemonFromEnvironment runs the daemon if ts-bridge's variables ask for it, which they can only when there are no arguments.
func daemonFromEnvironment(cmd *cobra.Command) (selected bool, err error) {
	const variable = "TS_BRIDGE_DAEMON"
	if cmd.Flags().NFlag() > 0 {
		return false, nil
	}
	switch value := os.Getenv(variable); strings.ToLower(strings.TrimSpace(value)) {
	case "", "0", "false", "no", "off":
		return false, nil
	case "1", "true", "yes", "on":
	default:
		return false, fmt.Errorf("%s must be 1, true, yes, on, 0, false, no or off, not %q", variable, value)
	}
	for flag, suffix := range map[string]string{"listen": "_LISTEN", "socket": "_SOCKET", "idle-ttl": "_IDLE_TTL"} {
		if value := os.Getenv(variable + suffix); value != "" {
			if err := daemonCommand.Flags().Set(flag, value); err != nil {
				return true, fmt.Errorf("%s%s: %w", variable, suffix, err)
			}
		}
	}
	return true, daemonCommand.RunE(daemonCommand, nil)
}
