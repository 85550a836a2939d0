// Package protocol is the LSP front end: a session for each editor, with its
// documents, settings, cancellation, error codes and diagnostics. It never
// names a tsserver command, and sees engines only through package engine.
package protocol

import (
	"context"
	"errors"
	"io"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/tsferry/tsferry/engine"
)

// Server serves any number of editors; stdio is the case of one.
type Server struct {
	Catalog engine.Catalog
	Addons  []engine.NewAddon
	Log     zerolog.Logger
	Version string

	pool     pool
	sessions atomic.Int64
	arrivals atomic.Uint64
}

// Origin is the process that an editor started, which may not be this one.
type Origin struct {
	Env []string
	Dir string
}

// ErrNoShutdown reports an exit notification that no shutdown request preceded.
var ErrNoShutdown = errors.New("the editor sent exit without shutdown")

// Serve runs one editor's session until it exits or disconnects, or ctx ends.
// It closes rwc, and returns once all that only this session used has ended.
func (s *Server) Serve(ctx context.Context, rwc io.ReadWriteCloser, origin Origin) error {
	return newSession(ctx, s, origin).run(rwc)
}
