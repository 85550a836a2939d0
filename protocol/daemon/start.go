package daemon

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
	"github.com/rs/zerolog"

	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/protocol"
)

const (
	startTime    = 30 * time.Second
	pollInterval = 2 * time.Millisecond
	// attachAttempts allows for meeting a daemon just as it ends.
	attachAttempts = 3
	maxLogSize     = 1 << 20
)

// Starter finds the user's daemon for this build, and starts it if there is none.
type Starter struct {
	Executable string
	// Args make Executable a daemon, once the path of its socket is added.
	Args     []string
	Origin   protocol.Origin
	LogLevel zerolog.Level

	// address is kept, so that the editors of one daemon stay together although the executable is replaced.
	address Address
}

// Attach opens a session.
func (s *Starter) Attach(ctx context.Context) (link Link, err error) {
	home, err := FindHome(s.Origin.Env)
	if err == nil && s.address.Socket == "" {
		s.address, err = home.Shared(s.Executable)
	}
	if err != nil {
		return nil, err
	}
	for range attachAttempts {
		link, err = Client{Address: s.address}.Attach(s.Origin, s.LogLevel)
		if err != nil && !s.listening() {
			if err := s.start(ctx, home); err != nil {
				return nil, err
			}
			link, err = Client{Address: s.address}.Attach(s.Origin, s.LogLevel)
		}
		if _, refused := errors.AsType[refusal](err); err == nil || refused || errors.Is(err, os.ErrDeadlineExceeded) {
			break
		}
	}
	return link, err
}

func (s *Starter) listening() bool {
	conn, err := s.address.dial(answerTime)
	if err == nil {
		_ = conn.Close()
	}
	return err == nil
}

// start returns once a daemon listens, be it ours or that of an editor that was quicker.
func (s *Starter) start(ctx context.Context, home Home) error {
	ctx, cancel := context.WithTimeout(ctx, startTime)
	defer cancel()
	lock := flock.New(filepath.Join(string(home), "start.lock"))
	defer lock.Close()
	if _, err := lock.TryLockContext(ctx, 5*pollInterval); err != nil {
		return fmt.Errorf("cannot lock %s: %w", lock.Path(), err)
	}
	if s.listening() {
		return nil
	}
	log, err := openLog(s.Origin.Env, home)
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := exec.Command(s.Executable, s.Args...)
	cmd.Args, cmd.Env, cmd.Stderr = append(cmd.Args, s.address.Socket), s.Origin.Env, log
	if cmd, err = startDetached(cmd); err != nil {
		return err
	}
	exited := make(chan struct{})
	go func() {
		_ = cmd.Wait() // ProcessState has the outcome.
		close(exited)
	}()
	for !s.listening() {
		select {
		case <-exited:
			if !s.listening() {
				return fmt.Errorf("the daemon ended as it started (%v); see %s", cmd.ProcessState, log.Name())
			}
			return nil
		case <-ctx.Done():
			return fmt.Errorf("the daemon is not listening after %v; see %s", startTime, log.Name())
		case <-time.After(pollInterval):
		}
	}
	return nil
}

// openLog opens the file for a daemon's standard error, beside the sockets if the state directory cannot be written.
func openLog(env proc.Env, home Home) (file *os.File, err error) {
	dirs := []string{string(home)}
	for _, state := range []string{env.Get("XDG_STATE_HOME"), filepath.Join(env.Home(), ".local", "state")} {
		if filepath.IsAbs(state) {
			dirs = []string{filepath.Join(state, "tsferry"), string(home)}
			break
		}
	}
	for _, dir := range dirs {
		path := filepath.Join(dir, "daemon.log")
		// A failure of either step shows when the file is opened, or does no harm.
		_ = os.MkdirAll(dir, 0o700)
		if info, err := os.Stat(path); err == nil && info.Size() > maxLogSize {
			_ = os.Rename(path, path+".old")
		}
		if file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err == nil {
			break
		}
	}
	return file, err
}

// Rejoin attaches to a daemon that something else starts, and gives it time to come back.
func (c Client) Rejoin(ctx context.Context, origin protocol.Origin, level zerolog.Level) (Link, error) {
	const patience, pause = 5 * time.Second, 100 * time.Millisecond
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		link, err := c.Attach(origin, level)
		if _, refused := errors.AsType[refusal](err); err == nil || refused {
			return link, err
		}
		select {
		case <-ctx.Done():
			return nil, err
		case <-time.After(pause):
		}
	}
}
