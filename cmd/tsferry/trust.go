package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/config"
)

func init() {
	var revoke bool
	command := &cobra.Command{
		Use:   "trust [DIR]",
		Short: "Let a project's .tsferry.yaml run commands",
		Long: "Let the .tsferry.yaml in DIR (default: the current directory) name programs and addresses.\n" +
			"Trust is tied to the file's content: after any change it has to be given again.",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir, err := filepath.Abs(append(args, ".")[0])
			if err != nil {
				return err
			}
			if filepath.Base(dir) == config.ProjectFileName {
				dir = filepath.Dir(dir)
			}
			out, file := cmd.OutOrStdout(), filepath.Join(dir, config.ProjectFileName)
			if revoke {
				revoked, err := config.Revoke(dir, os.Environ())
				if err == nil {
					fmt.Fprintln(out, file, map[bool]string{true: "is no longer trusted.", false: "was not trusted."}[revoked])
				}
				return err
			}
			granted, problems, err := config.Trust(dir, os.Environ())
			if err != nil {
				return err
			}
			fmt.Fprintln(out, "Trusted", file, "until it changes.")
			for _, setting := range granted {
				fmt.Fprintln(out, " ", setting)
			}
			for _, problem := range problems {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", problem.Message)
			}
			return nil
		},
	}
	command.Flags().BoolVar(&revoke, "revoke", false, "withdraw the trust")
	root.AddCommand(command)
}
