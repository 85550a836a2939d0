package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/config"
)

func init() {
	wanted := root.Flags().Bool("print-config-schema", false, "print the JSON schema of the settings")
	root.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if !*wanted {
			return nil
		}
		if _, err := io.WriteString(cmd.OutOrStdout(), config.JSONSchema); err != nil {
			return err
		}
		return exitCode(0)
	}
}
