package config

import "strings"

// firstVersion holds the TypeScript that introduced a target or a module
// kind, where that came after 4.0. An older tsserver throws on the name.
var firstVersion = map[string][2]int{
	"es2021": {4, 3}, "es2022": {4, 6}, "es2023": {5, 5}, "es2024": {5, 7}, "es2025": {6, 0},
	"node16": {4, 7}, "nodenext": {4, 7}, "node18": {5, 8}, "node20": {5, 9}, "preserve": {5, 4},
}

// InferredOptions returns the compiler options for files outside any project,
// as TypeScript major.minor takes them. The caller owns the map.
func (s *Settings) InferredOptions(major, minor int) map[string]any {
	since := func(v [2]int) bool { return major > v[0] || major == v[0] && minor >= v[1] }
	known := func(name string) string {
		if since(firstVersion[strings.ToLower(name)]) {
			return name
		}
		return "ESNext"
	}
	p := s.ImplicitProject
	module := known(p.Module)
	options := map[string]any{
		"allowJs":                      true,
		"allowNonTsExtensions":         true,
		"allowSyntheticDefaultImports": true,
		"resolveJsonModule":            true,
		"sourceMap":                    true,
		"checkJs":                      p.CheckJS,
		"experimentalDecorators":       p.ExperimentalDecorators,
		"strict":                       p.Strict,
		"strictNullChecks":             p.StrictNullChecks,
		"strictFunctionTypes":          p.StrictFunctionTypes,
		"module":                       module,
		"target":                       known(p.Target),
		"moduleResolution":             "Node",
		"jsx":                          "preserve",
	}
	if since([2]int{4, 1}) {
		options["jsx"] = "react-jsx"
	}
	if since([2]int{5, 0}) {
		options["allowImportingTsExtensions"] = true
	}
	switch {
	case strings.HasPrefix(module, "Node"):
		delete(options, "moduleResolution") // these kinds imply their own
	case since([2]int{5, 4}):
		options["moduleResolution"] = "Bundler"
	}
	return options
}
