package translate

import (
	lsp "go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// files converts places in any file, reading each one that is not open once.
type files struct {
	view *engine.View
	read map[string]readFile
}

type readFile struct {
	document *text.Document
	err      error
}

func newFiles(view *engine.View) *files { return &files{view: view, read: map[string]readFile{}} }

func (f *files) document(path string) (*text.Document, error) {
	file, known := f.read[path]
	if !known {
		file.document, file.err = f.view.Document(text.CleanPath(path))
		f.read[path] = file
	}
	return file.document, file.err
}

func (f *files) uri(path string) uri.URI {
	if document, err := f.document(path); err == nil {
		return uri.URI(document.URI)
	}
	return uri.URI(f.view.URI(text.CleanPath(path)))
}

// spanRange takes tsserver's numbers as they are for a file that only it can read, as in a Yarn archive.
func (f *files) spanRange(path string, span text.Span) lsp.Range {
	if document, err := f.document(path); err == nil {
		return document.SpanRange(span)
	}
	return span.WithoutText()
}

func (f *files) location(span tsserver.FileSpan) lsp.Location {
	return lsp.Location{URI: f.uri(span.File), Range: f.spanRange(span.File, span.Span)}
}

// locations leaves out repeats, which tsserver gives for a file that is in several projects.
func (f *files) locations(spans []tsserver.FileSpan) []lsp.Location {
	locations, seen := []lsp.Location{}, map[lsp.Location]bool{}
	for _, span := range spans {
		if location := f.location(span); !seen[location] {
			seen[location] = true
			locations = append(locations, location)
		}
	}
	return locations
}

// links gives each target its whole declaration as its range.
func (f *files) links(spans []tsserver.FileSpan, origin *lsp.Range) []lsp.LocationLink {
	links, seen := []lsp.LocationLink{}, map[lsp.Location]bool{}
	for _, span := range spans {
		name := f.location(span)
		if seen[name] {
			continue
		}
		seen[name] = true
		link := lsp.LocationLink{OriginSelectionRange: origin, TargetURI: name.URI, TargetRange: name.Range, TargetSelectionRange: name.Range}
		if span.ContextStart != nil && span.ContextEnd != nil {
			if whole := (text.Span{Start: *span.ContextStart, End: *span.ContextEnd}); whole.Contains(span.Span) {
				link.TargetRange = f.spanRange(span.File, whole)
			}
		}
		links = append(links, link)
	}
	return links
}
