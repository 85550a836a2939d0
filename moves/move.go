// Package moves has imports updated exactly once when files move, whether the
// editor tells before, after, by a command or not at all. It never moves a file,
// and leaves working out the edit to the engines.
package moves

import (
	"os"
	"path"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// The engines answer both methods with the edit that mends imports.
const (
	WillRename = "workspace/willRenameFiles"
	DidRename  = "workspace/didRenameFiles"
)

// Move is that of one file or folder, by path.
type Move struct{ Old, New string }

// File is a move as LSP spells it.
type File struct {
	OldURI string `json:"oldUri"`
	NewURI string `json:"newUri"`
}

// Params are those of both methods.
type Params struct {
	Files []File `json:"files"`
}

// Moves leaves out what changes no path: entries that are not files, repeats, and files that only follow their folder.
func (p Params) Moves(names text.Names) (list []Move, err error) {
	for _, file := range p.Files {
		if file.OldURI == "" || file.NewURI == "" {
			return nil, engine.InvalidParams("each of files needs oldUri and newUri")
		}
		move := Move{names.Path(file.OldURI), names.Path(file.NewURI)}
		if isFileURI(file.OldURI) && isFileURI(file.NewURI) && move.Old != move.New && !slices.Contains(list, move) {
			list = append(list, move)
		}
	}
	return slices.DeleteFunc(slices.Clone(list), func(move Move) bool {
		return slices.ContainsFunc(list, func(folder Move) bool { return folder != move && Destination(move.Old, folder) == move.New })
	}), nil
}

func isFileURI(uri string) bool {
	_, ok := text.FilePath(uri)
	return ok
}

// ParamsOf spells moves for an editor.
func ParamsOf(list []Move, names text.Names) (params Params) {
	for _, move := range list {
		params.Files = append(params.Files, File{names.URI(move.Old), names.URI(move.New)})
	}
	return params
}

// Extensions are those that the configured plugins add, with their dots.
func Extensions(settings *config.Settings) (extensions []string) {
	for _, plugin := range settings.TSServer.Plugins {
		extensions = append(extensions, text.ExtensionsOf(plugin.Languages)...)
	}
	return extensions
}

// Matters reports whether any import can need an update.
func (m Move) Matters(settings *config.Settings) bool {
	return monorepo.Importable(m.Old, Extensions(settings)) || monorepo.Importable(m.New, Extensions(settings))
}

// isDone tells from the disk.
func (m Move) isDone() bool { return !exists(m.Old) && exists(m.New) }

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}

// Destination is where a file ends up. Of nested moves the innermost counts.
func Destination(file string, list ...Move) string {
	var innermost Move
	for _, move := range list {
		if text.Within(file, move.Old) && len(move.Old) > len(innermost.Old) {
			innermost = move
		}
	}
	return innermost.New + file[len(innermost.Old):]
}

// ImportDestination follows a path as an import spells it: with any extension or none, or as the folder of an index file.
func ImportDestination(target string, list []Move) (destination string, moved bool) {
	stem := monorepo.Stem(target)
	for _, move := range list {
		switch old, updated := monorepo.Stem(move.Old), monorepo.Stem(move.New); {
		case old == move.Old:
		case old == stem && stem == target && path.Base(old) != "index":
			return strings.TrimSuffix(updated, "/index"), true
		case old == stem:
			return updated + target[len(stem):], true
		case old == target+"/index":
			return strings.TrimSuffix(updated, "/index"), true
		}
	}
	destination = Destination(target, list...)
	return destination, destination != target
}

// Specifier is how a file imports target by a relative path.
func Specifier(importer, target string) string {
	relative := project.Relative(path.Dir(importer), target)
	if monorepo.IsRelative(relative) {
		return relative
	}
	return "./" + relative
}

// Rebase keeps a relative specifier's target while its file moves.
func Rebase(specifier, from, to string) string {
	if path.Dir(from) == path.Dir(to) {
		return specifier
	}
	return Specifier(to, path.Join(path.Dir(from), specifier))
}
