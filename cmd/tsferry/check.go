package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/style"
	"github.com/tsferry/tsferry/provider/tsc"
	"github.com/tsferry/tsferry/provider/tsc/report"
)

func init() {
	var (
		options         tsc.Options
		writer          = report.Writer{Stdout: os.Stdout, Stderr: os.Stderr, Version: version}
		shard, compiler string
	)
	command := &cobra.Command{
		Use:   "check [PATH...] [flags] [-- tsc flags]",
		Short: "Type-check whole projects with their own tsc",
		Long: `Type-check the project nearest to each PATH, and the projects that it references,
with their own tsc. Nothing is written into a project without --emit or --build.

Exit status: 0 clean, 1 type errors, 2 could not check.`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if options.Paths = args; cmd.ArgsLenAtDash() >= 0 {
				options.Paths, options.Flags = args[:cmd.ArgsLenAtDash()], args[cmd.ArgsLenAtDash():]
			}
			if options.Jobs < 1 {
				return fmt.Errorf("--jobs: %d is less than 1", options.Jobs)
			}
			if cmd.Flags().Changed("shard") {
				if options.Shard, err = tsc.ParseShard(shard); err != nil {
					return fmt.Errorf("--shard: %w", err)
				}
			}
			if err := writer.Validate(); err != nil {
				return err
			}
			if options.Host, err = compilerHost(); err != nil {
				return err
			}
			options.Compiler, writer.Dir, writer.Env = compiler, options.Dir, options.Env
			return runCheck(options, writer)
		},
	}
	flags := command.Flags()
	flags.BoolVar(&options.All, "all", false, "check every project below each PATH")
	flags.StringVar(&writer.Format, "format", report.Formats[0], "one of "+strings.Join(report.Formats, ", "))
	flags.StringVar((*string)(&writer.Detail), "message", string(tsc.FullMessage), "the lines of each message to show: full, first or last")
	flags.IntVarP(&options.Jobs, "jobs", "j", tsc.DefaultJobs, "how many projects to check at once")
	flags.StringVar(&shard, "shard", "", "check only share `I/N` of the projects")
	flags.BoolVar(&options.Emit, "emit", false, "write the compiler's output")
	flags.BoolVar(&options.Incremental, "incremental", false, "keep the compiler's state for the next check")
	flags.BoolVarP(&options.Build, "build", "b", false, "run tsc --build, which writes its output")
	flags.StringVar(&compiler, "compiler", "", "a TypeScript folder, or a script's path or `module`, to run in place of the project's tsc")
	root.AddCommand(command)
}

func runCheck(options tsc.Options, writer report.Writer) error {
	ctx, stop := interruptible()
	defer stop()
	spinner := style.Spin(os.Stderr, options.Env, "Checking")
	options.Progress = func(p tsc.Progress) { spinner.Label("Checking " + report.Activity(options.Dir, p)) }
	result, err := tsc.Check(ctx, options)
	spinner.Stop()
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err != nil {
		result = tsc.Result{Outcomes: []tsc.Outcome{{Failure: err}}}
	}
	if err := writer.Write(result); err != nil {
		return err
	}
	return exitCode(result.Status())
}

// endSignals are those on which a command cleans up before it exits.
var endSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}

func interruptible() (context.Context, context.CancelFunc) {
	return signal.NotifyContext(context.Background(), endSignals...)
}

// compilerHost describes this process to the commands that run a compiler.
func compilerHost() (tsc.Host, error) {
	dir, err := os.Getwd()
	if err != nil {
		return tsc.Host{}, err
	}
	host := tsc.Host{Dir: project.RealPath(dir), Env: os.Environ()}
	settings, problems := config.Load(config.Editor{}, project.Root(host.Dir, host.Env.Home()), host.Env)
	for _, problem := range problems {
		fmt.Fprintln(os.Stderr, "tsferry: warning:", problem.Message)
	}
	host.Settings = settings.TSServer
	return host, nil
}
