package tsserver

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

type openFile struct {
	File            string `json:"file"`
	FileContent     string `json:"fileContent"`
	ScriptKindName  string `json:"scriptKindName,omitzero"`
	ProjectRootPath string `json:"projectRootPath,omitzero"`
}

type updateOpen struct {
	OpenFiles    []openFile  `json:"openFiles,omitzero"`
	ChangedFiles []FileEdits `json:"changedFiles,omitzero"`
	ClosedFiles  []string    `json:"closedFiles,omitzero"`
}

func (p *process) syncFiles(state *State) error {
	if p.held.files == nil {
		p.held.files, p.held.refused = map[string]File{}, map[string]refusal{}
		p.held.projectRoot = projectRoot(p.server.pair.options.Root)
	}
	wanted := state.Files
	for _, neighbour := range state.Neighbours {
		if _, open := p.held.files[neighbour.Path]; open {
			wanted = append(slices.Clip(wanted), neighbour)
		}
	}
	maps.DeleteFunc(p.held.refused, func(_ string, r refusal) bool { return !slices.Contains(wanted, r.file) })
	if len(p.held.refused) > 0 {
		wanted = slices.DeleteFunc(slices.Clone(wanted), func(f File) bool { return p.held.refused[f.Path].err != nil })
	}
	if err := p.closeAllBut(wanted); err != nil {
		return err
	}
	err := p.update(wanted)
	if _, threw := errors.AsType[*CommandError](err); threw {
		err = p.openSingly(wanted)
	}
	// In a file's place TypeScript would see its saved text, so no answer would be right.
	for path, refused := range p.held.refused {
		if err == nil && !text.InMemory(path) {
			err = refused.err
		}
	}
	return err
}

type refusal struct {
	file File
	err  error
}

// openSingly finds the files that made an update fail.
func (p *process) openSingly(wanted []File) error {
	for _, file := range wanted {
		if err := p.closeAllBut(wanted); err != nil {
			return err
		}
		err := p.update([]File{file})
		if _, threw := errors.AsType[*CommandError](err); threw {
			p.held.refused[file.Path] = refusal{file, fmt.Errorf("cannot open %s: %w", file.Path, err)}
		} else if err != nil {
			return err
		}
	}
	return p.closeAllBut(wanted)
}

func (p *process) syncNeighbours(state *State) error {
	var included []File
	for _, neighbour := range state.Neighbours {
		if _, open := p.held.files[neighbour.Path]; !open && p.projectOf(neighbour.Path) != "" {
			included = append(included, neighbour)
		}
	}
	return p.update(included)
}

// closeAllBut has a message of its own: tsserver closes last, and fails when
// one message opens and closes names that are the same file.
func (p *process) closeAllBut(wanted []File) error {
	kept := 0
	stays := func(file File) bool {
		before, open := p.held.files[file.Path]
		return open && before.Text != nil && before.Kind == file.Kind
	}
	for _, file := range wanted {
		if stays(file) {
			kept++
		}
	}
	if kept == len(p.held.files) {
		return nil
	}
	remaining := make(map[string]File, kept)
	for _, file := range wanted {
		if stays(file) {
			remaining[file.Path] = p.held.files[file.Path]
		}
	}
	var closing updateOpen
	var unchanged []File
	missed := false
	for path, file := range p.held.files {
		if _, ok := remaining[path]; ok {
			continue
		}
		closing.ClosedFiles = append(closing.ClosedFiles, path)
		// On closing, tsserver reads the disk again only for a file that it has seen edited.
		if p.server.role == semanticRole && file.Text != nil && differsFromDisk(file) {
			start := file.Text.OffsetLocation(0)
			closing.ChangedFiles = append(closing.ChangedFiles, FileEdits{FileName: path, TextChanges: []Edit{{text.Span{Start: start, End: start}, " "}}})
			missed = missed || file.FromDisk
		} else if p.server.role == semanticRole && file.FromDisk {
			unchanged = append(unchanged, file)
		}
	}
	if err := p.keepProjectsOf(closing.ClosedFiles); err != nil {
		return err
	}
	p.held.files = remaining
	if missed {
		defer p.server.pair.changed()
	}
	if err := p.tell("updateOpen", closing); err != nil {
		return err
	}
	// A write between our look and the start of tsserver's watching would be lost.
	if late := slices.DeleteFunc(unchanged, func(f File) bool { return !differsFromDisk(f) }); len(late) > 0 {
		if err := p.update(late); err != nil {
			return err
		}
		return p.closeAllBut(wanted)
	}
	return nil
}

// differsFromDisk is false for a file that is not there, which tsserver drops on closing.
func differsFromDisk(file File) bool {
	saved, err := text.ReadFile(file.Path)
	return err == nil && saved != file.Text.String()
}

func (p *process) update(wanted []File) error {
	var update updateOpen
	var touched []File
	for _, file := range wanted {
		before, open := p.held.files[file.Path]
		if before.Text == file.Text {
			continue
		}
		p.held.files[file.Path] = file
		switch {
		case open && before.Text.String() == file.Text.String():
			continue
		case open && takesEdits(before.Text) && takesEdits(file.Text):
			splice := text.Difference(before.Text.String(), file.Text.String())
			span := text.Span{Start: before.Text.OffsetLocation(splice.Start), End: before.Text.OffsetLocation(splice.End)}
			update.ChangedFiles = append(update.ChangedFiles, FileEdits{FileName: file.Path, TextChanges: []Edit{{span, splice.Text}}})
		default:
			update.OpenFiles = append(update.OpenFiles, openFile{file.Path, file.Text.String(), file.Kind, p.held.projectRoot})
		}
		touched = append(touched, file)
	}
	if touched == nil {
		return nil
	}
	err := p.tell("updateOpen", update)
	if err != nil {
		// Only a close and a new open repair a file after a failed update.
		for _, file := range touched {
			p.held.files[file.Path] = File{Path: file.Path}
		}
		return err
	}
	for _, opened := range update.OpenFiles {
		p.awaitDiscovery(opened.File)
	}
	return nil
}

// awaitDiscovery gives tsserver time to notice a file that was created a moment
// ago. Until it does, it would answer about the file as if it had no project.
func (p *process) awaitDiscovery(file string) {
	const lag, poll = 2 * time.Second, 50 * time.Millisecond
	info, err := os.Stat(file)
	if err != nil || p.server.role != semanticRole || info.ModTime().Before(p.started) || time.Since(info.ModTime()).Abs() > lag {
		return
	}
	name := filepath.FromSlash(file)
	if config, err := project.Read(project.Nearest(filepath.Dir(name))); err != nil || !config.Includes(name) && len(config.References) == 0 {
		return
	}
	for time.Since(info.ModTime()) < lag && strings.HasPrefix(p.projectOf(file), "/dev/null/") {
		time.Sleep(poll)
	}
}

// takesEdits is false where tsserver's line table is known to go wrong under
// edits, as it does around a lone CR. Such text is sent whole.
func takesEdits(t *text.Text) bool {
	return t.Len() > 0 && strings.Count(t.String(), "\r") == strings.Count(t.String(), "\r\n")
}
