package config

import (
	"slices"
	"strings"
)

const ownSection = "tsferry"

// bridgeSections may wrap ts-bridge's keys, to any depth.
var bridgeSections = []string{"ts-bridge", "tsBridge", "tsbridge", "ts_bridge", "plugin"}

// tsBridge's keys are ours too. These rules make them count at top level.
var tsBridge = dialect{
	name: "ts-bridge",
	rank: rankBridge,
	rules: append(sameKeys(
		"separate_diagnostic_server", "publish_diagnostic_on", "enable_inlay_hints",
		"tsserver.locale", "tsserver.max_old_space_size", "tsserver.log_directory", "tsserver.log_verbosity",
		"tsserver.global_plugins", "tsserver.plugin_probe_dirs", "tsserver.extra_args",
		"tsserver.preferences", "tsserver.format_options",
	),
		rule{from: "tsserver.formatOptions", to: "tsserver.format_options"},
		rule{from: "tsserver.log_directory", to: "tsserver.log_verbosity", implied: true, note: "`normal`", convert: logIfDirectory},
	),
}

func logIfDirectory(value any) (any, error) {
	if dir, _ := value.(string); dir != "" {
		return "normal", nil
	}
	return nil, nil
}

func sameKeys(keys ...string) []rule {
	rules := make([]rule, len(keys))
	for i, key := range keys {
		rules[i] = rule{from: key, to: key}
	}
	return rules
}

// section says which of our sections a key was written in.
type section struct {
	depth int
	own   bool
	// ours is false under "plugin" alone, a name that anyone may use.
	ours bool
}

// cutSections removes our section names from the front of path.
func cutSections(path string) (string, section) {
	var s section
	for {
		first, rest, _ := strings.Cut(path, ".")
		if first != ownSection && !slices.Contains(bridgeSections, first) {
			return path, s
		}
		path = rest
		s = section{s.depth + 1, s.own || first == ownSection, s.ours || first != "plugin"}
	}
}

// replacedWhole returns the object that path lies in, if an update of that
// object replaces all of it.
func replacedWhole(path string) string {
	key, _ := cutSections(path)
	shared, _ := cutLanguage(key)
	for object, canonical := range map[string]string{
		"tsserver.preferences":    "tsserver.preferences",
		"tsserver.format_options": "tsserver.format_options",
		"tsserver.formatOptions":  "tsserver.format_options",
	} {
		if within(shared, object) {
			return strings.TrimSuffix(key, shared) + canonical
		}
	}
	return ""
}
