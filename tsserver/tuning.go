package tsserver

import (
	"embed"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tsferry/tsferry/internal/proc"
)

// tuningName is the package of our own scripts, which each process gets in its private directory.
const tuningName = "tsferry-tuning"

//go:embed tuning/*.js
var tuningScripts embed.FS

func tuningDir(scratch string) string { return filepath.Join(scratch, "node_modules", tuningName) }

func installTuning(scratch string) error {
	scripts, err := fs.Sub(tuningScripts, "tuning")
	if err != nil {
		return err
	}
	return os.CopyFS(tuningDir(scratch), scripts)
}

// withCodeCache returns Node's arguments and environment for tuning/code_cache.js.
func withCodeCache(env proc.Env, scratch string) ([]string, proc.Env) {
	dir := env.CacheDir("code")
	if dir == "" || env.Get("NODE_DISABLE_COMPILE_CACHE") != "" {
		return nil, env
	}
	return []string{"--require", filepath.Join(tuningDir(scratch), "code_cache.js")}, env.With("TSFERRY_CODE_CACHE", dir)
}
