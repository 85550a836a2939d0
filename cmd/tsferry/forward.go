package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/protocol"
	"github.com/tsferry/tsferry/protocol/daemon"
)

var forwarding struct {
	shared    bool
	endpoint  daemon.Endpoint
	retention protocol.Retention
}

func init() {
	flags := root.Flags()
	flags.BoolVar(&forwarding.shared, "shared", false, "use your daemon, starting it if needed, so that projects stay loaded")
	addRetentionFlags(root, &forwarding.retention, "with --shared: ")
	flags.StringVar(&forwarding.endpoint.Either, "connect", "", "use the daemon at `ADDRESS`: IP:PORT, or a Unix socket's path")
	flags.StringVar(&forwarding.endpoint.TokenFile, "token-file", "", "with --connect: the `FILE` that holds the daemon's token")
	root.MarkFlagsMutuallyExclusive("shared", "connect")
}

// newForwarder returns nil if the flags ask for no daemon.
func newForwarder(cmd *cobra.Command, server *protocol.Server, logOutput io.Writer) (*daemon.Forwarder, error) {
	forwarder := &daemon.Forwarder{Log: server.Log, SessionLog: logOutput}
	origin, level, given := ownOrigin(), server.Log.GetLevel(), cmd.Flags().Changed
	switch {
	case !forwarding.shared && (given("idle-ttl") || given("max-warm")):
		return nil, errors.New("--idle-ttl and --max-warm need --shared")
	case given("token-file") && !given("connect"):
		return nil, errors.New("--token-file needs --connect")
	case given("connect"):
		client, err := forwarding.endpoint.Client()
		forwarder.Attach = func(ctx context.Context) (daemon.Link, error) { return client.Rejoin(ctx, origin, level) }
		return forwarder, err
	case forwarding.shared:
		executable, err := os.Executable()
		starter := &daemon.Starter{Executable: executable, Origin: origin, LogLevel: level, Args: []string{
			"daemon", "--exit-when-idle", "--idle-ttl", forwarding.retention.IdleTime.String(),
			"--max-warm", fmt.Sprint(forwarding.retention.MaxWarm), "--socket",
		}}
		forwarder.Attach = starter.Attach
		forwarder.Fallback = func() daemon.Link { return daemon.ServeLocally(server, origin) }
		return forwarder, err
	}
	return nil, nil
}
