// Package launch chooses a project's TypeScript and builds the engine for it.
// It never starts a process: engines do that when they are first asked.
package launch

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"

	"github.com/go-json-experiment/json"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider"
	"github.com/tsferry/tsferry/translate"
	"github.com/tsferry/tsferry/tsserver"
)

// Catalog describes both engines, which answer the same methods.
func Catalog() engine.Catalog {
	return engine.Catalog{Choose: Choose, Methods: translate.Methods(), Commands: translate.Commands(), Advertise: translate.Advertise}
}

var wants = map[string]provider.Want{config.EngineTSServer: provider.WantServer, config.EngineNative: provider.WantNative}

// Choose follows the engine setting, and under auto the project's own TypeScript.
func Choose(need engine.Need) (engine.Choice, error) {
	return choose(need, wants[need.Settings.TSServer.Engine])
}

func choose(need engine.Need, want provider.Want) (choice engine.Choice, err error) {
	search := provider.Search{
		Root: filepath.FromSlash(need.Root), From: filepath.FromSlash(need.Dir), Env: need.Env, Want: want,
		Path: need.Settings.TSServer.Path, FallbackPath: need.Settings.TSServer.FallbackPath,
	}
	if need.SkipWorkspace {
		search.Root, search.From = "", ""
	}
	typescript, warnings, err := provider.FindTypeScript(search)
	switch {
	case err != nil:
		return choice, err
	case typescript.Native != "":
		choice, err = chooseNative(need, typescript, func() (engine.Choice, error) { return choose(need, provider.WantServer) })
	default:
		choice, err = chooseServer(need, typescript)
	}
	for _, warning := range warnings {
		choice.Warnings = append(choice.Warnings, fmt.Sprintf("%s. Using TypeScript %s from %s.", warning, typescript.Version, typescript.Dir))
	}
	return choice, err
}

func chooseServer(need engine.Need, typescript provider.TypeScript) (engine.Choice, error) {
	node, err := provider.FindNode(need.Settings.TSServer.Node, need.Env)
	if err != nil {
		return engine.Choice{}, fmt.Errorf("cannot run TypeScript %s: %w", typescript.Version, err)
	}
	places := newPluginPlaces(need, typescript, node)
	plugins, warnings := places.findConfigured(need.Settings.TSServer)
	options := tsserver.Options{
		Node: node, TypeScript: typescript, Root: need.Root, Launch: need.Settings.TSServer, Plugins: plugins, ProbeDirs: places.probeDirs,
		WatchEvents: need.EditorWatches && typescript.Version.AtLeast(5, 4) && (typescript.Version.AtLeast(5, 5) || typescript.Version.Patch >= 5),
	}
	// The same copy, reached from another place, is the same engine.
	options.TypeScript.Source = ""
	options.Node = text.RealPath(text.CleanPath(node))
	key := keyOf(options, proc.Env(need.Env).Get("NODE_OPTIONS"))
	// A version manager's shim goes by the name that it is run under.
	options.Node, options.Env = node, need.Env
	return engine.Choice{
		Key: key, Version: typescript.Version.String(), Source: typescript.Source, Path: typescript.Dir, Warnings: warnings,
		Start: func(events engine.Events) engine.Engine { return translate.New(options, pluginWatch{events, places}) },
	}, nil
}

// keyOf is equal for equal launch options.
func keyOf(parts ...any) string {
	hash := sha256.New()
	_ = json.MarshalWrite(hash, parts, json.Deterministic(true), rpc.Lenient) // Plain data encodes.
	return fmt.Sprintf("%x", hash.Sum(nil)[:12])
}
