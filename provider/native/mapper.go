package native

import (
	"bytes"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

// mapper converts between the process's terms (UTF-16, its own URIs) and one
// editor's. It serves one request, and reads each file at most once.
type mapper struct {
	view      *engine.View
	uris      map[string]string
	documents map[string]*text.Document
}

func newMapper(view *engine.View) *mapper {
	return &mapper{view: view, uris: map[string]string{}, documents: map[string]*text.Document{}}
}

// document returns nil for a file that cannot be read, whose columns then stay as they are.
func (m *mapper) document(path string) *text.Document {
	document, known := m.documents[path]
	if !known {
		document, _ = m.view.Document(path)
		m.documents[path] = document
	}
	return document
}

func (m *mapper) recodes() bool { return m.view.Client.Encoding != text.UTF16 }

func (m *mapper) position(path string, p lsp.Position) lsp.Position {
	if !m.recodes() || m.document(path) == nil {
		return p
	}
	document := m.document(path)
	return document.PositionOf(document.OffsetOf(p, text.UTF16), m.view.Client.Encoding)
}

func (m *mapper) span(path string, r lsp.Range) lsp.Range {
	return lsp.Range{Start: m.position(path, r.Start), End: m.position(path, r.End)}
}

// processPosition converts the other way, and clamps.
func processPosition(document *text.Document, p lsp.Position) lsp.Position {
	return document.PositionOf(document.Offset(p), text.UTF16)
}

func processRange(document *text.Document, r lsp.Range) lsp.Range {
	start, end := document.Offsets(r)
	return lsp.Range{Start: document.PositionOf(start, text.UTF16), End: document.PositionOf(end, text.UTF16)}
}

// result converts an answer about the file at path. It is decoded only if a column may differ.
func (m *mapper) result(raw jsontext.Value, path string) (jsontext.Value, error) {
	if m.recodes() && (bytes.Contains(raw, uriMemberEnd) || m.document(path) != nil && !m.document(path).IsASCII()) {
		var tree any
		if err := engine.Convert(raw, &tree); err != nil {
			return nil, err
		}
		m.recode(tree, path)
		raw, _ = json.Marshal(tree, json.Deterministic(true), rpc.Lenient) // It was JSON a moment ago.
	}
	return m.respell(raw), nil
}

// recode converts every position in a decoded answer. One lies in the file
// that the nearest enclosing object names, or else in the file at path.
func (m *mapper) recode(tree any, path string) {
	switch node := tree.(type) {
	case []any:
		for _, item := range node {
			m.recode(item, path)
		}
	case map[string]any:
		line, hasLine := node["line"].(float64)
		if column, ok := node["character"].(float64); ok && hasLine {
			node["character"] = m.position(path, lsp.Position{Line: uint32(line), Character: uint32(column)}).Character
			return
		}
		for name, member := range node {
			m.recode(member, fileOfMember(node, name, path))
		}
	}
}

func fileOfMember(node map[string]any, name, outer string) string {
	uri := node["uri"]
	if strings.HasPrefix(name, "target") {
		uri = node["targetUri"]
	} else if caller, ok := node["from"].(map[string]any); ok {
		uri = caller["uri"]
	}
	if uri, ok := uri.(string); ok {
		return processPath(uri)
	}
	return outer
}
