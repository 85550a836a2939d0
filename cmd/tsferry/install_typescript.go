package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/style"
	"github.com/tsferry/tsferry/provider"
)

func init() {
	root.AddCommand(&cobra.Command{
		Use:   "install-typescript [VERSION]",
		Short: "Install a TypeScript for projects that have none",
		Long: `Install a TypeScript with npm, for projects that have none of their own.

VERSION is 6 by default; 7, 5.9 and 5.9.3 are others. One copy of each major
version is kept, under $XDG_DATA_HOME/tsferry. The setting "engine: native" uses 7.`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			ctx, stop := interruptible()
			defer stop()
			env := os.Environ()
			settings, _ := config.Load(config.Editor{}, "", env) // only tsserver.npm matters here
			spinner := style.Spin(os.Stderr, env, "Installing TypeScript with npm")
			ts, err := provider.Install(ctx, strings.Join(args, ""), settings.TSServer.NPM, env)
			spinner.Stop()
			if err == nil {
				fmt.Printf("Installed TypeScript %s in %s\n", ts.Version, ts.Dir)
			}
			return err
		},
	})
}
