package main

import (
	"fmt"
	"os"
	"os/signal"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/provider/tsc/watch"
)

func init() {
	root.AddCommand(&cobra.Command{
		Use:   "watch [tsc-watch flags] [tsc flags]",
		Short: "Rebuild on each change and run hooks, as tsc-watch does",
		Long: `Run the project's tsc in watch mode, and run commands as builds start and end.

  --onSuccess CMD              after each clean build
  --onFirstSuccess CMD         once, after the first clean build
  --onFailure CMD              after each build with errors
  --onCompilationStarted CMD   when a build starts
  --onCompilationComplete CMD  when a build ends
  --onEmit CMD                 after the first clean build and, with --signalEmittedFiles,
                               after files are written
  --onEmitDebounceMs N         the quiet time before --onEmit (default 300)
  --killTimeoutMs N            a hook's time between SIGTERM and SIGKILL (default 5000)
  --signalEmittedFiles         notice written files without listing them
  --noColors, --noClear        add no colour; never clear the screen
  --silent                     hide the compiler's output
  --noWatch                    build once, run the hooks and exit as the compiler did
  --events                     print events as JSON lines, and all else on stderr
  --compiler MODULE            the compiler's script (default: the project's tsc)
  --compileCommand CMD         a command to run in place of Node and the compiler
  --maxNodeMem MB              the compiler's heap limit

Every other argument goes to tsc.`,
		// tsc-watch's flags ignore letter case, and unknown ones are the compiler's.
		DisableFlagParsing:    true,
		DisableFlagsInUseLine: true,
		RunE:                  runWatch,
	})
}

func runWatch(cmd *cobra.Command, args []string) error {
	if slices.Contains(args, "--help") || slices.Contains(args, "-h") {
		return cmd.Help()
	}
	options, err := watch.Parse(args)
	if err != nil {
		return err
	}
	host, err := compilerHost()
	if err != nil {
		return err
	}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, endSignals...)
	console := watch.Console{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Signals: signals}
	if channel, err := watch.OpenChannel(host.Env); err != nil {
		fmt.Fprintln(os.Stderr, "tsferry: warning:", err)
	} else if channel != nil {
		console.Channel = channel
	}
	return exitCode(watch.Run(options, host, console))
}
