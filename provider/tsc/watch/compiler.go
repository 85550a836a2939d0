package watch

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"syscall"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/style"
	"github.com/tsferry/tsferry/provider"
	"github.com/tsferry/tsferry/provider/tsc"
)

// startCompiler shows the compiler's output as it comes, sends the lines that
// call for action, and closes lines when it has exited.
func (s *session) startCompiler(host tsc.Host, out io.Writer, lines chan<- tsc.Line, done <-chan struct{}) (*proc.Child, error) {
	compiler, err := s.findCompiler(host)
	if err != nil {
		return nil, err
	}
	for _, warning := range append(compiler.Warnings, idleRoot(host.Dir, slices.Concat(s.command, s.compilerArgs))) {
		if warning != "" {
			fmt.Fprintln(s.Stderr, "tsferry: warning:", warning)
		}
	}
	parser, paint := tsc.Parser{Dir: host.Dir, Translated: tsc.HasFlag(s.compilerArgs, "locale")}, style.For(out, host.Env)
	output := &tsc.LineWriter{Line: func(raw string) {
		line := parser.Parse(raw)
		s.show(out, paint, raw, line)
		if s.watching() && (line.Kind == tsc.BuildStarted || line.Kind == tsc.BuildEnded) {
			s.builds.Add(1)
		} else if line.Kind != tsc.Emitted {
			return
		}
		select {
		case lines <- line:
		case <-done:
		}
	}}
	// A pipe of our own is read to its end however slowly the screen takes it.
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer writer.Close()
	cmd := compiler.Command(host.Dir, host.Env, s.compilerArgs)
	cmd.Stdout, cmd.Stderr = writer, s.Stderr
	child, err := proc.Start(cmd)
	if err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	go func() {
		<-child.Done()
		child.Kill() // what it left running would hold the pipe open
	}()
	go func() {
		defer close(lines)
		defer reader.Close()
		_, _ = io.Copy(output, reader)
		output.Flush()
		<-child.Done()
	}()
	return child, nil
}

func (s *session) findCompiler(host tsc.Host) (tsc.Compiler, error) {
	if len(s.command) > 0 {
		path, err := provider.FindExecutable(s.command[0], host.Dir, host.Env)
		return tsc.Compiler{Argv: append([]string{path}, s.command[1:]...)}, err
	}
	host.Compiler, host.Settings.MaxMemoryMB = s.compiler, cmp.Or(s.maxMemoryMB, host.Settings.MaxMemoryMB)
	return host.Find(host.Dir)
}

// idleRoot returns a warning if the compiler is about to report success for a
// config that only gathers others, as Vite's template does, or else "".
func idleRoot(dir string, args []string) string {
	if tsc.HasFlag(args, "build", "b") || slices.ContainsFunc(args, project.IsTypeScript) {
		return ""
	}
	path := project.Nearest(dir)
	for i := 1; i < len(args); i++ {
		if tsc.HasFlag(args[i-1:i], "project", "p") {
			path = project.Resolve(dir, args[i])
			path = cmp.Or(project.ConfigIn(path), path)
		}
	}
	if c, err := project.Read(path); err != nil || !c.Empty() || len(c.References) == 0 {
		return ""
	}
	return project.Relative(dir, path) + " only references other projects, so tsc checks nothing and every build succeeds: put --build first"
}

// exitStatus is the status that a shell would give for a process's end.
func exitStatus(err error) int {
	exit, ok := errors.AsType[*exec.ExitError](err)
	if !ok {
		return 0
	}
	if status, ok := exit.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return statusSignalBase + int(status.Signal())
	}
	return exit.ExitCode()
}
