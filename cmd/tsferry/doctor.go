package main

import (
	"cmp"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/doctor"
	"github.com/tsferry/tsferry/internal/style"
)

func init() {
	options := doctor.Options{Version: version}
	var asJSON bool
	command := &cobra.Command{
		Use:   "doctor [PATH]",
		Short: "Show the set-up for a project, and try the server on it",
		Long: `Show the Node, TypeScript, engine, tools and settings in effect for a folder or
file, then run a real LSP session on a file there and show each answer.

Exit status: 0 if the server works, whatever type errors the project has; 1 if not.`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) (err error) {
			ctx, stop := interruptible()
			defer stop()
			options.Path, options.Env = cmp.Or(strings.Join(args, ""), "."), os.Environ()
			if options.Server, err = os.Executable(); err != nil {
				return err
			}
			spinner := style.Spin(os.Stderr, options.Env, "Asking the server")
			report, err := doctor.Examine(ctx, options)
			spinner.Stop()
			switch {
			case err != nil:
			case asJSON:
				err = report.WriteJSON(os.Stdout)
			default:
				err = report.WriteText(os.Stdout, style.For(os.Stdout, options.Env))
			}
			if err == nil && !report.OK {
				return exitCode(1)
			}
			return err
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print the report as JSON")
	command.Flags().DurationVar(&options.Timeout, "timeout", 3*time.Minute, "how long to wait for each answer")
	root.AddCommand(command)
}
