package engine

import (
	"cmp"
	"strings"

	"github.com/tsferry/tsferry/internal/text"
)

// IndentationOf is what the editor has said of a document, or else what its text shows.
func (v *View) IndentationOf(document *text.Document) Indentation {
	said, guessed := v.Indentation[document.Path], guessIndentation(document.String())
	return Indentation{TabSize: cmp.Or(max(said.TabSize, 0), guessed.TabSize), InsertSpaces: cmp.Or(said.InsertSpaces, guessed.InsertSpaces)}
}

// guessIndentation follows the first block that the text opens at its margin, for editors that do not say.
func guessIndentation(content string) Indentation {
	const sampleBytes, usualSize, widest = 8 << 10, 4, 8
	opensBlock := false
	for line := range strings.Lines(content[:min(len(content), sampleBytes)]) {
		code := strings.TrimSpace(line)
		if code == "" {
			continue
		}
		spaces := len(line) - len(strings.TrimLeft(line, " "))
		switch {
		case opensBlock && line[0] == '\t':
			return Indentation{TabSize: usualSize, InsertSpaces: new(false)}
		case opensBlock && spaces > 1 && spaces <= widest:
			return Indentation{TabSize: spaces, InsertSpaces: new(true)}
		}
		opensBlock = spaces == 0 && line[0] != '\t' && strings.HasSuffix(code, "{")
	}
	return Indentation{TabSize: usualSize, InsertSpaces: new(true)}
}
