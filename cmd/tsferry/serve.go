package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/transport"
	"github.com/tsferry/tsferry/launch"
	"github.com/tsferry/tsferry/protocol"
)

// addons serve each editor beside the engines.
var addons []engine.NewAddon

func init() {
	root.Flags().BoolP("version", "V", false, "print the version")
	root.SetVersionTemplate("tsferry {{.Version}}\n")
	clientPid := root.Flags().Int("clientProcessId", 0, "exit when the process with this `PID` does")
	root.RunE = func(cmd *cobra.Command, _ []string) error {
		if selected, err := daemonFromEnvironment(cmd); selected || err != nil {
			return err
		}
		ctx, stop := serving()
		defer stop()
		ctx, stop = transport.WhileAlive(ctx, *clientPid)
		defer stop()
		err := serveEditor(ctx, cmd)
		if errors.Is(err, protocol.ErrNoShutdown) {
			return exitCode(1)
		}
		return err
	}
}

// serving is interruptible for a server, which a broken pipe must not end: it may be a child's.
func serving() (context.Context, context.CancelFunc) {
	// Not signal.Ignore, which children would inherit.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	return interruptible()
}

func newServer() (server *protocol.Server, logOutput io.Writer, err error) {
	log, logOutput, err := newLogger()
	return &protocol.Server{Catalog: launch.Catalog(), Addons: addons, Log: log, Version: version}, logOutput, err
}

func serveEditor(ctx context.Context, cmd *cobra.Command) error {
	// One editor's messages are handled one after another, and handing each to a second thread costs more than it saves.
	runtime.GOMAXPROCS(1)
	server, logOutput, err := newServer()
	if err != nil {
		return err
	}
	serve := func(ctx context.Context, editor io.ReadWriteCloser) error {
		return server.Serve(ctx, editor, ownOrigin())
	}
	switch forwarder, err := newForwarder(cmd, server, logOutput); {
	case err != nil:
		return err
	case forwarder != nil:
		serve = forwarder.Run
	}
	editor, err := openChannel(cmd)
	if err != nil {
		return err
	}
	return serve(ctx, editor)
}

func ownOrigin() protocol.Origin {
	dir, _ := os.Getwd() // A deleted directory matters only to an editor that names no root.
	// A Node that we start would take the channel for its own.
	return protocol.Origin{Env: proc.Env(os.Environ()).Without("NODE_CHANNEL_FD"), Dir: dir}
}
