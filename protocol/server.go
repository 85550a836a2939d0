// Package protocol is the LSP front end: a session for each editor, with its
// documents, settings, cancellation, error codes and diagnostics. It never
// names a tsserver command, and sees engines only through package engine.
package protocol

import (
	"context"
	"errors"
	"io"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/tsferry/tsferry/engine"
)

// Server serves any number of editors; stdio is the case of one.
type Server struct {
	Catalog engine.Catalog
	Addons  []engine.NewAddon
	Log     zerolog.Logger
	Version string
	// InitializeTime, if set, ends a session that has not been initialized by then.
	InitializeTime time.Duration

	pool     pool
	sessions atomic.Int64
	arrivals atomic.Uint64
}

// Origin is the process that an editor started, which may not be this one.
type Origin struct {
	Env []string
	Dir string
	// Log, if set, takes the session's log in place of the server's.
	Log *zerolog.Logger
}

// ErrNoShutdown reports an exit notification that no shutdown request preceded.
var ErrNoShutdown = errors.New("the editor sent exit without shutdown")

// Serve runs one editor's session until it exits or disconnects, or ctx ends.
// It closes rwc, and returns once all that only this session used has ended,
// apart from the projects that [Server.Retain] keeps warm.
func (s *Server) Serve(ctx context.Context, rwc io.ReadWriteCloser, origin Origin) error {
	session := newSession(ctx, s, origin)
	if origin.Log != nil {
		session.log = origin.Log.With().Int("session", session.id).Logger()
	}
	if s.InitializeTime > 0 {
		defer time.AfterFunc(s.InitializeTime, session.endUnlessInitialized).Stop()
	}
	return session.run(rwc)
}

func (s *session) endUnlessInitialized() {
	s.locked(func() {
		if s.phase == uninitialized {
			s.end()
		}
	})
}
