package launch

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider"
	"github.com/tsferry/tsferry/provider/native"
)

func chooseNative(need engine.Need, typescript provider.TypeScript, nearest func() (engine.Choice, error)) (engine.Choice, error) {
	options := native.Options{Executable: typescript.Native, Root: need.Root, Env: need.Env}
	options.Companion = func() (engine.Choice, error) { return chooseCompanion(need, nearest) }
	// The companion runs in the environment of the editor that started the engine, so what decides it is part of the key.
	// Version managers such as fnm give each shell its own link to one Node.
	node, _ := provider.FindNode(need.Settings.TSServer.Node, need.Env)
	forCompanion := []any{text.RealPath(text.CleanPath(node)), proc.Env(need.Env).Get("NODE_OPTIONS"), need.EditorWatches}
	return engine.Choice{
		Key:     keyOf(typescript.Native, typescript.Version, need.Root, need.Settings.TSServer, forCompanion),
		Version: typescript.Version.String(), Source: typescript.Source, Path: typescript.Dir,
		Warnings: pluginsLeftOut(need, typescript),
		Start:    func(events engine.Events) engine.Engine { return native.New(options, events) },
	}, nil
}

// chooseCompanion prefers the fallback. The nearest tsserver may be another package's, too old to parse this one's code.
func chooseCompanion(need engine.Need, nearest func() (engine.Choice, error)) (engine.Choice, error) {
	need.SkipWorkspace = true
	fallback, err := choose(need, provider.WantServer)
	if version, _ := provider.ParseVersion(fallback.Version); err == nil && version.AtLeast(6, 0) {
		return fallback, nil
	}
	return nearest()
}

// pluginsLeftOut warns of tsserver plugins, unless the user has made the choice already.
func pluginsLeftOut(need engine.Need, typescript provider.TypeScript) []string {
	launch := need.Settings.TSServer
	names := slices.Clone(launch.GlobalPlugins)
	for _, plugin := range launch.Plugins {
		names = append(names, plugin.Name)
	}
	if path := project.Nearest(filepath.FromSlash(need.Dir)); path != "" {
		names = append(names, pluginsOf(path)...)
	}
	if len(names) == 0 || launch.Engine == config.EngineNative {
		return nil
	}
	slices.Sort(names)
	return []string{fmt.Sprintf("TypeScript %s cannot run tsserver plugins, so these are off: %s. "+
		`Set tsferry's engine to "tsserver" to have TypeScript 6 serve this project with its plugins (`+"`tsferry install-typescript`"+` installs it), `+
		`or to "native" to keep TypeScript 7 and hide this message.`, typescript.Version, strings.Join(slices.Compact(names), ", "))}
}

// pluginsOf also looks into the projects that a config refers to, which hold the options where it only gathers them.
func pluginsOf(path string) []string {
	root, err := project.Read(path)
	if err != nil {
		return nil // TypeScript reports it.
	}
	names := root.Plugins
	for _, reference := range root.References {
		if referenced, err := project.Read(reference); err == nil {
			names = append(names, referenced.Plugins...)
		}
	}
	return names
}
