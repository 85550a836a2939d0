package config

import (
	"fmt"
	"slices"
	"strings"
)

// optionValues holds what the options with a closed set of values take.
var optionValues = map[string][]any{
	"importModuleSpecifierEnding":     {"auto", "minimal", "index", "js"},
	"importModuleSpecifierPreference": {"shortest", "project-relative", "relative", "non-relative", "auto"},
	"includeInlayParameterNameHints":  {"none", "literals", "all"},
	"includePackageJsonAutoImports":   {"auto", "on", "off"},
	"jsxAttributeCompletionStyle":     {"auto", "braces", "none"},
	"organizeImportsCaseFirst":        {"upper", "lower", false},
	"organizeImportsCollation":        {"ordinal", "unicode"},
	"organizeImportsIgnoreCase":       {"auto", true, false},
	"organizeImportsTypeOrder":        {"last", "inline", "first", ""},
	"quotePreference":                 {"auto", "single", "double"},

	"indentStyle":      {"None", "Block", "Smart", 0.0, 1.0, 2.0},
	"newLineCharacter": {"\n", "\r\n", "\r"},
	"semicolons":       {"ignore", "insert", "remove"},
}

// optionSamples gives the type of the known options that have no default.
var optionSamples = map[string]any{
	"baseIndentSize": 0.0, "indentSize": 0.0, "tabSize": 0.0,
	"convertTabsToSpaces": true, "trimTrailingWhitespace": true,
	"excludeDirectories": []any{}, "excludeFiles": []any{},
	"watchFile": "", "watchDirectory": "", "fallbackPolling": "", "synchronousWatchDirectory": true,
}

// sampleOf returns a value of the type that a known option takes, or nil.
func sampleOf(name string) any {
	for _, sample := range []any{defaultPreferences[name], defaultFormat[name], inlayHints[name].off, optionSamples[name]} {
		if sample != nil {
			return sample
		}
	}
	return nil
}

func isKnownOption(name string) bool { return optionValues[name] != nil || sampleOf(name) != nil }

// checkOption vets one of tsserver's own options. tsserver checks none of them
// and throws on some, in every later request. A name that we do not know passes,
// since it may be a newer TypeScript's.
func checkOption(name string, value any) (any, error) {
	if allowed, ok := optionValues[name]; ok {
		if slices.Contains(allowed, value) {
			return value, nil
		}
		names := make([]string, len(allowed))
		for i, v := range allowed {
			names[i] = fmt.Sprintf("%#v", v)
		}
		return nil, fmt.Errorf("must be one of %s", strings.Join(names, ", "))
	}
	switch sampleOf(name).(type) {
	case bool:
		return decodeBool(value)
	case float64:
		n, err := decodeInt("", value)
		return float64(n), err
	case string:
		return decoder{}.decodeString("", value)
	case []any:
		return checkStrings(value)
	}
	return value, nil
}

func checkStrings(value any) (any, error) {
	if isEmpty(value) {
		return []any{}, nil
	}
	items, ok := value.([]any)
	if !ok {
		return nil, mismatch("a list", value)
	}
	for _, item := range items {
		if _, ok := item.(string); !ok {
			return nil, fmt.Errorf("has an item that %w", mismatch("a string", item))
		}
	}
	return items, nil
}
