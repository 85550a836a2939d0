package monorepo

import "strings"

// LooseAnchor names a file in memory that draws the files of no project into one inferred project.
const LooseAnchor = "^/tsferry/loose-files.js"

// AnchorText is the content of [LooseAnchor].
func AnchorText(loose []string) string {
	var directives strings.Builder
	for _, file := range loose {
		quote := `"`
		if strings.Contains(file, quote) {
			quote = "'"
		}
		directives.WriteString("/// <reference path=" + quote + file + quote + " />\n")
	}
	return directives.String()
}
