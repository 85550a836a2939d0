package monorepo

import (
	"maps"
	"strings"
	"sync"
)

// Specifier is a string in source text that may name a module.
type Specifier struct {
	Text string
	// Offset is where Text starts, in bytes.
	Offset int
	// IsPath marks a reference directive, which is relative even without a leading dot.
	IsPath bool
}

// Specifiers finds the strings that follow an importing keyword. It does not
// parse, so it also finds those in comments, where JSDoc has real ones.
func Specifiers(source string) (found []Specifier) {
	for _, keyword := range []string{"from", "import", "require", "module", "reference path", "reference types"} {
		for at := 0; ; {
			i := strings.Index(source[at:], keyword)
			if i < 0 {
				break
			}
			at += i + len(keyword)
			rest := skipFiller(source[at:])
			if rest == "" || !strings.Contains("'\"`", rest[:1]) {
				continue
			}
			if end := strings.IndexAny(rest[1:], rest[:1]+"\r\n"); end > 0 && rest[1+end] == rest[0] {
				found = append(found, Specifier{strings.Clone(rest[1 : 1+end]), len(source) - len(rest) + 1, keyword == "reference path"})
			}
		}
	}
	return found
}

// skipFiller passes over what may stand between a keyword and its string, as in import(/* chunk */ "x").
func skipFiller(s string) string {
	for {
		s = strings.TrimLeft(s, " \t\r\n(=")
		comment, isComment := strings.CutPrefix(s, "/*")
		if !isComment {
			return s
		}
		_, s, _ = strings.Cut(comment, "*/")
	}
}

// IsRelative reports whether a specifier starts from the importing file's folder.
func IsRelative(specifier string) bool {
	first, _, _ := strings.Cut(specifier, "/")
	return first == "." || first == ".."
}

// importCache spares reading the files that have not changed.
type importCache struct {
	mu     sync.Mutex
	byFile map[string]scannedFile
}

type scannedFile struct {
	version    version
	specifiers []Specifier
}

func (c *importCache) of(file string) []Specifier {
	now := versionOf(file)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byFile == nil {
		c.byFile = map[string]scannedFile{}
	}
	if !c.byFile[file].version.vouchesFor(now) {
		c.byFile[file] = scannedFile{now, Specifiers(readText(file))}
	}
	return c.byFile[file].specifiers
}

func (c *importCache) keepOnly(sources map[string]*Project) {
	c.mu.Lock()
	defer c.mu.Unlock()
	maps.DeleteFunc(c.byFile, func(file string, _ scannedFile) bool {
		_, kept := sources[file]
		return !kept
	})
}
