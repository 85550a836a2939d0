package main

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/protocol/daemon"
)

const noDaemon = "No daemon is running."

func init() {
	var endpoint daemon.Endpoint
	var asJSON bool
	command := &cobra.Command{
		Use:   "status",
		Short: "Show your daemons, their editors and their projects",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			daemons, err := endpoint.Ask(os.Environ(), daemon.Client.Status)
			switch {
			case err != nil && daemons == nil:
			case asJSON:
				report, failed := json.Marshal(map[string][]daemon.Status{"daemons": daemons}, jsontext.WithIndent("  "))
				fmt.Printf("%s\n", report)
				err = errors.Join(err, failed)
			case daemons == nil:
				fmt.Println(noDaemon)
			default:
				for _, status := range daemons {
					fmt.Print(status.Describe(time.Now()))
				}
			}
			return err
		},
	}
	addEndpointFlags(command, &endpoint, "ask only the daemon on")
	command.Flags().BoolVar(&asJSON, "json", false, "print the report as JSON")
	root.AddCommand(command)
}
