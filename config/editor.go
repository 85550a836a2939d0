package config

import (
	"bytes"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Sections are the sections to ask for by workspace/configuration.
var Sections = []string{
	ownSection, "ts-bridge", "typescript", "javascript", "js/ts", "vtsls",
	"completions", "diagnostics", "implicitProjectConfiguration",
}

// Editor holds what one editor has sent. The zero value is empty, and a copy
// is independent of the original: no method changes a map in place.
type Editor struct {
	options, pushed, pulled leaves
	// clock counts the messages, so that the later of two values wins.
	clock int
}

// leaves holds settings by dotted path, which makes nested and dotted
// spellings one. A list, or an empty object, is a single leaf.
type leaves map[string]leaf

type leaf struct {
	value any
	time  int
}

// maxDepth bounds the length of paths. No real setting comes near it.
const maxDepth = 32

func (l leaves) add(path string, value any, time, depth int) {
	object, ok := value.(map[string]any)
	if !ok || len(object) == 0 || depth == maxDepth || len(path) > maxKeyLength {
		l[path] = leaf{value, time}
		return
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		l.add(join(path, key), object[key], time, depth+1)
	}
}

func parseJSON(raw []byte) (any, error) {
	var value any
	if len(bytes.TrimSpace(raw)) == 0 {
		return nil, nil
	}
	if err := json.Unmarshal(raw, &value, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)); err != nil {
		return nil, fmt.Errorf("not valid JSON: %w", err)
	}
	return value, nil
}

// read flattens one message. It returns nil for null.
func (e *Editor) read(section string, raw []byte) leaves {
	value, err := parseJSON(raw)
	if err != nil {
		value = string(raw) // Load reports it as not an object
	}
	if value == nil {
		return nil
	}
	e.clock++
	flat := leaves{}
	if !isEmpty(value) {
		flat.add(section, value, e.clock, 0)
	}
	return flat
}

// SetInitializationOptions takes the initializationOptions of initialize.
func (e *Editor) SetInitializationOptions(raw []byte) {
	e.options = e.read("", raw)
}

// Push takes the `settings` member of workspace/didChangeConfiguration. What
// it does to earlier pushes is each dialect's own rule: keys are patched,
// except that typescript-language-server's are all replaced, and pickls's too
// when any of them is sent. Null, which only asks for a pull, changes nothing.
func (e *Editor) Push(raw []byte) {
	update := e.read("", raw)
	if update == nil {
		return
	}
	sent := update.dialects()
	merges := sent[&vsCode] || e.pushed.dialects()[&vsCode]
	objects, parents := map[string]bool{}, map[string]bool{}
	for path := range update {
		if object := replacedWhole(path); object != "" {
			objects[object] = true
		}
		for end := len(path); end > 0; {
			end = max(strings.LastIndexByte(path[:min(end, maxKeyLength)], '.'), 0)
			parents[path[:end]] = true
		}
	}
	next := maps.Clone(update)
	for path, old := range e.pushed {
		_, again := update[path]
		above, _, covered := lookUp(update, path)
		d := dialectOf(path)
		_, perLanguage := cutLanguage(path)
		replaced := again || path == "" || parents[path] || covered && !isEmpty(above.value) ||
			objects[replacedWhole(path)] ||
			d == &tsLanguageServer && (!merges || !perLanguage) ||
			d == &pickls && sent[d]
		if !replaced {
			next[path] = old
		}
	}
	e.pushed = next
}

// SetPulled takes the editor's answer for one of [Sections]. Only what differs
// from the last answer counts as new, since some editors push a value without
// changing what they answer.
func (e *Editor) SetPulled(section string, raw []byte) {
	answer := e.read(section, raw)
	pulled, pushed := leaves{}, maps.Clone(e.pushed)
	maps.Copy(pulled, answer)
	for path, old := range e.pulled {
		now, present := answer[path]
		switch {
		case section != "" && !within(path, section), present && reflect.DeepEqual(now.value, old.value):
			pulled[path] = old
		case !present && reflect.DeepEqual(pushed[path].value, old.value):
			delete(pushed, path) // the user removed it
		}
	}
	e.pulled, e.pushed = pulled, pushed
}

// settings returns the later of the pushed and the pulled value of each key.
func (e *Editor) settings() leaves {
	merged := leaves{}
	maps.Copy(merged, e.pulled)
	for path, pushed := range e.pushed {
		if pushed.time > merged[path].time {
			merged[path] = pushed
		}
	}
	return merged
}

func dialectOf(path string) *dialect {
	if rules, _, ok := lookUp(dialectRules(), path); ok {
		return rules[0].dialect
	}
	return nil
}

func (l leaves) dialects() map[*dialect]bool {
	used := map[*dialect]bool{}
	for path := range l {
		used[dialectOf(path)] = true
	}
	return used
}
