package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/internal/style"
	"github.com/tsferry/tsferry/protocol/daemon"
)

func init() {
	var endpoint daemon.Endpoint
	command := &cobra.Command{
		Use:   "stop",
		Short: "Stop your daemons and their TypeScript processes",
		Long: `Stop your daemons and wait for their TypeScript processes to end.

An editor that runs "tsferry --shared" loses nothing: it starts a new daemon when
it next needs one.`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			stopped, err := endpoint.Ask(os.Environ(), daemon.Client.Stop)
			if err == nil && stopped == nil {
				fmt.Println(noDaemon)
			}
			for _, status := range stopped {
				fmt.Printf("Stopped daemon %d, which had %s and %s.\n", status.Pid,
					style.Count(status.Editors, "editor"), style.Count(len(status.Projects), "project"))
			}
			return err
		},
	}
	addEndpointFlags(command, &endpoint, "stop only the daemon on")
	root.AddCommand(command)
}
