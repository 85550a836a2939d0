package native

import (
	"bytes"
	"encoding/hex"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
)

// memoryScheme names a document that is no file, in a form that the process leaves as it is.
const memoryScheme = "untitled:"

// processURI is the one spelling under which the process knows a path, whichever editor asks.
func processURI(path string) string {
	if strings.HasPrefix(path, "^") || strings.HasPrefix(path, "zipfile:") {
		return memoryScheme + hex.EncodeToString([]byte(path))
	}
	return text.FileURI(path)
}

// processPath is the inverse of processURI, and also takes the process's own spellings.
func processPath(uri string) string {
	if encoded, ok := strings.CutPrefix(uri, memoryScheme); ok {
		if path, err := hex.DecodeString(encoded); err == nil {
			return string(path)
		}
	}
	return text.Identity(uri)
}

type identifier struct {
	URI string `json:"uri"`
}

func identify(path string) identifier { return identifier{processURI(path)} }

// uri gives one of the process's URIs the editor's spelling.
func (m *mapper) uri(uri string) string {
	spelled, known := m.uris[uri]
	if !known {
		spelled = m.view.URI(processPath(uri))
		m.uris[uri] = spelled
	}
	return spelled
}

// uriMemberEnd ends "uri" and "targetUri". Its bare quotes cannot stand inside a JSON string.
var uriMemberEnd = []byte(`ri":"`)

// respell rewrites the URI members of compact JSON without decoding it, and
// without copying it when the editor spells them as the process does.
func (m *mapper) respell(raw jsontext.Value) jsontext.Value {
	var out []byte
	copied := 0
	for at := 0; ; {
		found := bytes.Index(raw[at:], uriMemberEnd)
		if found < 0 {
			break
		}
		at += found + len(uriMemberEnd)
		if name := raw[:at-3]; !bytes.HasSuffix(name, []byte(`"uri`)) && !bytes.HasSuffix(name, []byte(`"targetUri`)) {
			continue
		}
		// The process escapes a URI's quotes and backslashes with percent signs.
		end := at + bytes.IndexByte(raw[at:], '"')
		if spelled := m.uri(string(raw[at:end])); spelled != string(raw[at:end]) {
			out = append(append(out, raw[copied:at-1]...), engine.Encode(spelled)...)
			copied = end + 1
		}
		at = end
	}
	if out == nil {
		return raw
	}
	return append(out, raw[copied:]...)
}

var (
	linkTarget = lazy.Regexp(`\]\((?:file|untitled):[^#)\s]*#`)
	// inLink escapes what would end a Markdown link's target.
	inLink = strings.NewReplacer("(", "%28", ")", "%29", " ", "%20")
)

// respellLinks does the same for the targets that {@link} leaves in Markdown.
func (m *mapper) respellLinks(markdown string) string {
	return linkTarget().ReplaceAllStringFunc(markdown, func(link string) string {
		return "](" + inLink.Replace(m.uri(link[2:len(link)-1])) + "#"
	})
}
