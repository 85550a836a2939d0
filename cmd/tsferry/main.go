// Command tsferry gives any LSP editor the project's own TypeScript. This
// package parses the command line and wires the other packages together; it
// never holds logic of its own.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
)

// version is set by the Makefile.
var version = "0.1.0"

// root is the command that every other file of this package adds itself to.
var root = &cobra.Command{
	Use:           "tsferry",
	Short:         "The project's own TypeScript for any LSP editor",
	Version:       version,
	Args:          cobra.NoArgs,
	SilenceUsage:  true,
	SilenceErrors: true,
}

// exitCode ends the program with that status and prints nothing more.
type exitCode int

func (c exitCode) Error() string { return fmt.Sprintf("exit status %d", int(c)) }

func main() {
	err := root.Execute()
	if code, ok := errors.AsType[exitCode](err); ok {
		os.Exit(int(code))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "tsferry:", err)
		os.Exit(2)
	}
}
