package editor

import (
	"fmt"
	"regexp"
	"strings"
)

// span is a range in bytes.
type span struct{ start, end int }

// markers are the named places of one text. «name» marks a point and
// «name:some text» a range; ranges may nest.
type markers map[string]span

var markerToken = regexp.MustCompile(`«([\w.-]+)(:|»)|»`)

func parseMarkers(marked string) (string, markers, error) {
	var text strings.Builder
	var open []string
	found, done := markers{}, 0
	for _, m := range markerToken.FindAllStringSubmatchIndex(marked, -1) {
		if m[2] < 0 && len(open) == 0 {
			continue // an ordinary »
		}
		text.WriteString(marked[done:m[0]])
		done = m[1]
		if m[2] < 0 {
			name := open[len(open)-1]
			open = open[:len(open)-1]
			found[name] = span{found[name].start, text.Len()}
			continue
		}
		name := marked[m[2]:m[3]]
		if _, taken := found[name]; taken {
			return "", nil, fmt.Errorf("marker %q appears twice", name)
		}
		found[name] = span{text.Len(), text.Len()}
		if marked[m[4]] == ':' {
			open = append(open, name)
		}
	}
	if len(open) > 0 {
		return "", nil, fmt.Errorf("marker %q is never closed", open[0])
	}
	return text.String() + marked[done:], found, nil
}

// follow keeps the markers on their text when old is replaced by length bytes.
// A point moves past text inserted at it, as a cursor does.
func (ms markers) follow(old span, length int) {
	growth := length - (old.end - old.start)
	for name, m := range ms {
		if m.start >= old.end {
			m.start += growth
		} else {
			m.start = min(m.start, old.start)
		}
		if m.end > old.start {
			m.end = max(m.end, old.end) + growth
		}
		ms[name] = span{m.start, max(m.start, m.end)}
	}
}

// Marker is where a marker is now.
type Marker struct {
	Location
	Start, End int // in bytes
}

// Marker finds a marker in the buffers or else in the files that are not open.
func (e *Editor) Marker(name string) Marker {
	e.t.Helper()
	found := e.findMarker(name)
	if len(found) != 1 {
		e.t.Fatalf("marker %q is in %d documents, want 1", name, len(found))
	}
	return found[0]
}

func (e *Editor) findMarker(name string) (found []Marker) {
	e.mu.Lock()
	defer e.mu.Unlock()
	add := func(uri, text string, m span) {
		if m.end <= len(text) {
			found = append(found, Marker{Location{uri, e.encoding.Range(text, m.start, m.end)}, m.start, m.end})
		}
	}
	for _, b := range e.buffers {
		if m, ok := b.markers[name]; ok {
			add(b.uri, b.text, m)
		}
	}
	e.Project.mu.Lock()
	defer e.Project.mu.Unlock()
	for path, onDisk := range e.Project.markers {
		if m, ok := onDisk[name]; ok && e.buffers[path] == nil {
			if text, err := e.Project.Read(path); err == nil {
				add(e.Project.URI(path), text, m)
			}
		}
	}
	return found
}

// At returns the parameters of a request at a marker's start.
func (e *Editor) At(marker string) Params {
	e.t.Helper()
	m := e.Marker(marker)
	return Params{TextDocument: Document{URI: m.URI}, Position: &m.Range.Start}
}

// After returns the parameters of a request at a marker's end.
func (e *Editor) After(marker string) Params {
	e.t.Helper()
	m := e.Marker(marker)
	return Params{TextDocument: Document{URI: m.URI}, Position: &m.Range.End}
}

// In returns the parameters of a request about a marker's range.
func (e *Editor) In(marker string) Params {
	e.t.Helper()
	m := e.Marker(marker)
	return Params{TextDocument: Document{URI: m.URI}, Range: &m.Range}
}

// Doc returns the parameters of a request about a whole document.
func (e *Editor) Doc(name string) Params {
	return Params{TextDocument: Document{URI: e.URI(name)}}
}
