package main

import (
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/launch"
	"github.com/tsferry/tsferry/protocol"
)

// addons serve each editor beside the engines.
var addons []engine.NewAddon

func init() {
	root.Flags().Bool("stdio", true, "speak LSP on standard input and output, which is the default")
	root.Flags().BoolP("version", "V", false, "print the version")
	root.SetVersionTemplate("tsferry {{.Version}}\n")
	root.RunE = serveStdio
}

func newServer() (*protocol.Server, error) {
	log, err := newLogger()
	return &protocol.Server{Catalog: launch.Catalog(), Addons: addons, Log: log, Version: version}, err
}

func serveStdio(cmd *cobra.Command, _ []string) error {
	server, err := newServer()
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	defer stop()
	dir, _ := os.Getwd() // A deleted directory matters only to an editor that names no root.
	err = server.Serve(ctx, stdio{os.Stdin, os.Stdout}, protocol.Origin{Env: os.Environ(), Dir: dir})
	if errors.Is(err, protocol.ErrNoShutdown) {
		return exitCode(1)
	}
	return err
}

type stdio struct {
	io.Reader
	io.WriteCloser
}
