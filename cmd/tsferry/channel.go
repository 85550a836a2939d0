package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/internal/transport"
)

var channel struct {
	nodeIPC bool
	port    int
	pipe    string
}

func init() {
	flags := root.Flags()
	flags.Bool("stdio", true, "speak LSP on standard input and output")
	flags.BoolVar(&channel.nodeIPC, "node-ipc", false, "speak LSP on the channel of the Node process that started tsferry")
	flags.IntVar(&channel.port, "socket", 0, "connect to an editor that listens on this `PORT` of 127.0.0.1")
	flags.StringVar(&channel.pipe, "pipe", "", "connect to an editor that listens on the Unix socket or named pipe at `PATH`")
	root.MarkFlagsMutuallyExclusive("stdio", "node-ipc", "socket", "pipe")
}

// openChannel reaches the editor that started this process.
func openChannel(cmd *cobra.Command) (editor io.ReadWriteCloser, err error) {
	var flag string
	switch {
	case channel.nodeIPC:
		flag = "node-ipc"
		editor, err = transport.NodeIPC(os.Environ())
	case cmd.Flags().Changed("socket"):
		flag = "socket"
		editor, err = transport.Port(channel.port)
	case cmd.Flags().Changed("pipe"):
		flag = "pipe"
		editor, err = transport.Pipe(channel.pipe)
	default:
		editor = transport.Stdio()
	}
	if err != nil {
		return nil, fmt.Errorf("--%s: %w", flag, err)
	}
	return editor, nil
}
