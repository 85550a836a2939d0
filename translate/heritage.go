package translate

import "strings"

// heritageOffsets finds the names that a class or interface, given from its first byte on, extends or
// implements: the last of a dotted name, and for a mixin call also those among its arguments.
// tsserver has no command that tells.
func heritageOffsets(declaration string) (offsets []int) {
	var nesting []byte
	inClause := false
	for i := 0; i < len(declaration); {
		token := leadingToken(declaration[i:])
		switch first := token[0]; {
		case token == "extends" || token == "implements":
			inClause = inClause || len(nesting) == 0
		case isWordByte(first):
			isLast := !strings.HasPrefix(strings.TrimLeft(declaration[i+len(token):], " \t\r\n"), ".")
			if inClause && isLast && strings.Trim(string(nesting), "(") == "" {
				offsets = append(offsets, i)
			}
		case token == "{" && len(nesting) == 0:
			return offsets
		case len(token) > 1:
		case strings.Contains("{[(", token) || token == "<" && (len(nesting) == 0 || inClause || nesting[0] == '<'):
			nesting = append(nesting, first)
		case strings.Contains("}])>", token):
			// Closing a bracket also drops any < in it that was a comparison.
			if opened := strings.LastIndexByte(string(nesting), "{[(<"[strings.IndexByte("}])>", first)]); opened >= 0 && (first != '>' || opened == len(nesting)-1) {
				nesting = nesting[:opened]
			}
		}
		i += len(token)
	}
	return offsets
}

// leadingToken takes a word, a string, a comment or an arrow whole, and otherwise one byte.
func leadingToken(source string) string {
	through := func(start int, end string) string {
		if i := strings.Index(source[start:], end); i >= 0 {
			return source[:start+i+len(end)]
		}
		return source
	}
	length := 1
	switch first := source[0]; {
	case strings.HasPrefix(source, "//"):
		return source[:strings.IndexAny(source+"\n", "\r\n")]
	case strings.HasPrefix(source, "/*"):
		return through(2, "*/")
	case strings.HasPrefix(source, "=>"):
		length = 2
	case first == '"' || first == '\'' || first == '`':
		for ; length < len(source) && source[length] != first; length++ {
			if source[length] == '\\' {
				length++
			}
		}
		length = min(length+1, len(source))
	case isWordByte(first):
		for length < len(source) && isWordByte(source[length]) {
			length++
		}
	}
	return source[:length]
}
