package editor

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

// process is a server on stdio. Closing it closes only its input.
type process struct {
	io.WriteCloser
	stdout *os.File
	stderr string // a file, which unlike a pipe no grandchild can hold us to
	cmd    *exec.Cmd
	exited chan struct{}
}

func (p *process) Read(data []byte) (int, error) { return p.stdout.Read(data) }

func startProcess(t T, project *Project, options Options) *process {
	t.Helper()
	transport := "--stdio"
	if options.Shared {
		transport = "--shared"
		project.StopDaemonAtEnd()
	}
	cmd := project.Command(append([]string{transport}, options.Args...)...)
	cmd.Env = append(cmd.Env, options.Env...)
	stdin, err := cmd.StdinPipe()
	must(t, err)
	// Not StdoutPipe: Wait would close that before the last replies are read.
	stdout, serverEnd, err := os.Pipe()
	must(t, err)
	defer serverEnd.Close()
	stderr, err := os.CreateTemp(project.Home, "stderr")
	must(t, err)
	defer stderr.Close()
	cmd.Stdout, cmd.Stderr = serverEnd, stderr
	must(t, cmd.Start())
	p := &process{stdin, stdout, stderr.Name(), cmd, make(chan struct{})}
	go func() {
		_ = cmd.Wait() // AwaitExit reports the status
		close(p.exited)
	}()
	return p
}

// end gives a server whose input is closed a moment to go, then kills it.
func (p *process) end() {
	select {
	case <-p.exited:
	case <-time.After(5 * time.Second):
		_ = p.cmd.Process.Kill()
		<-p.exited
	}
	_ = p.stdout.Close()
}

// Pid returns the server's process id; with Options.Shared, the forwarder's.
func (e *Editor) Pid() int { return e.server.cmd.Process.Pid }

// Stderr returns what the server has logged so far.
func (e *Editor) Stderr() string {
	if e.server == nil {
		return ""
	}
	text, _ := os.ReadFile(e.server.stderr)
	return string(text)
}

// Kill ends the server with SIGKILL.
func (e *Editor) Kill() {
	e.t.Helper()
	must(e.t, e.server.cmd.Process.Kill())
	e.AwaitExit()
}

// AwaitExit waits for the server to end the connection and returns its exit
// status, which is 0 with Options.Conn.
func (e *Editor) AwaitExit() int {
	e.t.Helper()
	e.leave()
	must(e.t, e.await(func() error {
		if !e.ended {
			return errors.New("the server has not closed the connection")
		}
		return nil
	}))
	if e.server == nil {
		return 0
	}
	select {
	case <-e.server.exited:
	case <-time.After(Timeout):
		e.t.Fatalf("the server has not exited")
	}
	return e.server.cmd.ProcessState.ExitCode()
}

func (e *Editor) allAnswered() error {
	for _, p := range e.pending {
		return fmt.Errorf("%d requests have no reply, among them %s (id %d)", len(e.pending), p.Method, p.ID)
	}
	return nil
}
