package doctor

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/launch"
	"github.com/tsferry/tsferry/provider"
	"github.com/tsferry/tsferry/provider/tools"
)

// Program is Node or TypeScript as found, or why it was not.
type Program struct {
	Version string `json:"version,omitzero"`
	Path    string `json:"path,omitzero"`
	Source  string `json:"source,omitzero"`
	Error   string `json:"error,omitzero"`
}

// inspect fills in the set-up for files in dir. It fails if no session could work.
func (r *Report) inspect(ctx context.Context, dir string, env proc.Env) error {
	var problems []config.Problem
	r.Settings, problems = config.Load(config.Editor{}, r.Root, env)
	for _, problem := range problems {
		r.warn(problem.Message)
	}
	for _, path := range []string{config.UserFile(env), filepath.Join(r.Root, config.ProjectFileName)} {
		if _, err := os.Stat(path); err == nil {
			r.SettingsFiles = append(r.SettingsFiles, path)
		}
	}
	r.Tools = tools.Check(ctx, r.Settings, r.Root, env)

	var nodeErr error
	if r.Node, nodeErr = findNode(ctx, r.Settings.TSServer.Node, env); nodeErr != nil {
		r.Node.Error = nodeErr.Error()
	}
	choice, err := launch.Choose(engine.Need{Root: filepath.ToSlash(r.Root), Dir: filepath.ToSlash(dir), Settings: r.Settings, Env: env})
	for _, warning := range choice.Warnings {
		r.warn(warning)
	}
	if err != nil {
		r.TypeScript.Error = err.Error()
		return err
	}
	r.TypeScript = Program{Version: choice.Version, Path: choice.Path, Source: choice.Source}
	if version, _ := provider.ParseVersion(choice.Version); version.AtLeast(7, 0) {
		r.Engine = config.EngineNative
		return nil
	}
	r.Engine = config.EngineTSServer
	return nodeErr
}

func findNode(ctx context.Context, configured string, env proc.Env) (Program, error) {
	path, err := provider.FindNode(configured, env)
	if err != nil {
		return Program{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	cmd := exec.Command(path, "--version")
	cmd.Env = env
	stdout, stderr, err := proc.Run(ctx, cmd, 4096)
	if err != nil {
		return Program{Path: path}, fmt.Errorf("%s --version failed: %w %s", path, err, strings.TrimSpace(string(stderr)))
	}
	return Program{Path: path, Version: strings.TrimPrefix(strings.TrimSpace(string(stdout)), "v")}, nil
}
