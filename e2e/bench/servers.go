package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

const (
	ferry        = "tsferry"
	tsls         = "typescript-language-server"
	vtsls        = "vtsls"
	bareTSServer = "tsserver"
	ferryNative  = "tsferry-native"
	bareNative   = "native"
	ferryShared  = "tsferry-shared"
	bareTSC      = "tsc"

	noTypeAcquisition = "--disableAutomaticTypingAcquisition"
)

// object is JSON that we only pass on.
type object = map[string]any

// A launch holds the only settings that differ from a server's defaults:
// which TypeScript to run, and no type acquisition.
type launch struct {
	command           []string
	options, settings object
	engine            string // the folder of the TypeScript that must be found running
}

type server struct {
	name, title string
	launch      func(*workspace) launch
}

func (w *workspace) tsserver() string { return w.module("typescript", "lib", "tsserver.js") }
func (w *workspace) tsc() string      { return w.module("typescript", "bin", "tsc") }
func (w *workspace) nativeFolder() string {
	return w.module("@typescript", "typescript-"+nodePlatform())
}

func (w *workspace) ferry(typescript, engine string, args ...string) launch {
	own := object{"tsserver": object{"path": w.module(typescript), "disable_automatic_type_acquisition": true}}
	return launch{command: append([]string{w.binary}, args...), options: own, engine: engine}
}

var servers = []server{
	{ferry, "tsferry", func(w *workspace) launch { return w.ferry("typescript", w.module("typescript"), "--stdio") }},
	{tsls, "typescript-language-server", func(w *workspace) launch {
		return launch{
			command: []string{w.node, w.module(tsls, "lib", "cli.mjs"), "--stdio"},
			options: object{"disableAutomaticTypingAcquisition": true, "tsserver": object{"path": w.tsserver()}},
			engine:  w.module("typescript"),
		}
	}},
	{vtsls, "vtsls", func(w *workspace) launch {
		return launch{
			command: []string{w.node, w.module("@vtsls", "language-server", "bin", "vtsls.js"), "--stdio"},
			settings: object{
				"typescript": object{"disableAutomaticTypeAcquisition": true},
				"vtsls":      object{"typescript": object{"globalTsdk": w.module("typescript", "lib")}},
			},
			engine: w.module("typescript"),
		}
	}},
	{bareTSServer, "Bare tsserver", func(w *workspace) launch {
		return launch{command: []string{w.node, w.tsserver(), noTypeAcquisition}, engine: w.module("typescript")}
	}},
	{ferryNative, "Behind tsferry", func(w *workspace) launch { return w.ferry("typescript-7", w.nativeFolder(), "--stdio") }},
	{bareNative, "Bare TypeScript 7", func(w *workspace) launch {
		return launch{
			command: []string{filepath.Join(w.nativeFolder(), "lib", "tsc"), "--lsp", "--stdio"},
			settings: object{"typescript": object{
				"disableAutomaticTypeAcquisition": true,
				"tsserver":                        object{"automaticTypeAcquisition": object{"enabled": false}},
			}},
			engine: w.nativeFolder(),
		}
	}},
	{ferryShared, "tsferry --shared", func(w *workspace) launch { return w.ferry("typescript", w.module("typescript"), "--shared") }},
	{name: bareTSC, title: "Bare tsc"},
}

func serverNamed(name string) server {
	return servers[slices.IndexFunc(servers, func(s server) bool { return s.name == name })]
}

// checkEngine fails a server that runs another TypeScript than the rest, or acquires types.
func (t *trial) checkEngine() error {
	engine, found := t.server.launch(t.work).engine, false
	for _, pid := range descendants() {
		for _, arg := range commandLine(pid) {
			if strings.HasSuffix(arg, "typingsInstaller.js") {
				return fmt.Errorf("type acquisition is running: %s", arg)
			}
			path, _ := filepath.EvalSymlinks(arg) // Most arguments are no path.
			found = found || strings.HasPrefix(path, engine+string(filepath.Separator))
		}
	}
	if !found {
		return fmt.Errorf("no process runs the TypeScript in %s", engine)
	}
	return nil
}
