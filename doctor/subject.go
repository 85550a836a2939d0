package doctor

import (
	"cmp"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/project"
)

// The sample stands in where a project has no code to ask about. It is opened
// as an unsaved file, and its last line has a type error.
const (
	sampleName = "tsferry-sample.ts"
	sampleText = `/** Returns the area of a rectangle. */
function area(size: { width: number; height: number }): number {
  return size.width * size.height;
}

export const label: string = area({ width: 3, height: 4 });
`
)

// Limits of the search for a file to try.
const (
	maxEntries  = 5000
	maxFileSize = 256 << 10
)

func isSource(path string) bool { return project.IsTypeScript(path) || project.IsJavaScript(path) }

var (
	sidelined  = lazy.Regexp(`\.(d|test|spec|config|min)\.|(^|/)(\.|(tests?|__tests__|fixtures|dist|build|out|vendor)/)`)
	entryPoint = lazy.Regexp(`(?i)^(main|app|index)\.`)
)

// chooseFile returns the source file below dir that is most like the code its
// owner works on, or "" if there is none.
func chooseFile(dir string) string {
	var best string
	var bestRank []int
	config, _ := project.Read(project.Nearest(dir)) // nil without one
	seen := 0
	_ = project.Walk(dir, func(path string, entry fs.DirEntry) error { // an unreadable folder holds no file to try
		if seen++; seen > maxEntries {
			return fs.SkipAll
		}
		if entry.IsDir() && path != dir && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if !entry.Type().IsRegular() || !isSource(path) {
			return nil
		}
		if info, err := entry.Info(); err != nil || info.Size() == 0 || info.Size() > maxFileSize {
			return nil
		}
		name := project.Relative(dir, path)
		rank := []int{
			demerit(sidelined().MatchString(name)), demerit(config != nil && !config.Includes(path)), demerit(project.IsJavaScript(path)),
			strings.Count(strings.TrimPrefix(name, "src/"), "/"), demerit(!entryPoint().MatchString(filepath.Base(path))),
		}
		if best == "" || slices.Compare(rank, bestRank) < 0 {
			best, bestRank = path, rank
		}
		return nil
	})
	return best
}

func demerit(applies bool) int {
	if applies {
		return 1
	}
	return 0
}

// name is an identifier in a file.
type name struct {
	text           string
	offset         int
	called, member bool
	// owner is the name before a member's dot, if what stands there is a name.
	owner string
}

// lexeme matches comments and strings too, so that the words in them are passed over.
var lexeme = lazy.Regexp("//.*|/\\*(?s:.*?)\\*/|`[^`]*`|" + `"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|([\pL_$][\pL\pN_$]*)`)

var substitution = lazy.Regexp(`\$\{[^}]*`)

var keywords = strings.Fields(`abstract any as async await boolean break case catch class const constructor continue declare
	default delete do else enum export extends false finally for from function if implements import in instanceof interface
	let new null number of private protected public readonly require return static string super switch this throw true try
	type typeof undefined unknown var void while yield`)

// namesIn finds the identifiers of source. It need not be exact, since a name
// about which the server knows nothing only leads to the next being tried.
func namesIn(source string) []name {
	var names []name
	for _, match := range lexeme().FindAllStringSubmatchIndex(source, -1) {
		if template := source[match[0]:match[1]]; template[0] == '`' {
			for _, code := range substitution().FindAllStringIndex(template, -1) {
				start := code[0] + len("${")
				for _, n := range namesIn(template[start:code[1]]) {
					n.offset += match[0] + start
					names = append(names, n)
				}
			}
		}
		start, end := match[2], match[3]
		if start < 0 || slices.Contains(keywords, source[start:end]) {
			continue
		}
		before, owner := source[:start], ""
		if last := len(names) - 1; last >= 0 && names[last].offset+len(names[last].text)+1 == start {
			owner = names[last].text
		}
		names = append(names, name{
			text: source[start:end], offset: start, owner: owner,
			called: strings.HasPrefix(source[end:], "(") && !strings.HasSuffix(before, "function "),
			member: strings.HasSuffix(before, ".") && !strings.HasSuffix(before, "..."),
		})
	}
	return names
}

// maxTries bounds the names asked about for one kind of answer.
const maxTries = 20

// ranked returns the first names to try, those with the fewest demerits first.
func ranked(names []name, demerits func(name) int) []name {
	names = slices.Clone(names)
	slices.SortStableFunc(names, func(a, b name) int { return cmp.Compare(demerits(a), demerits(b)) })
	return names[:min(len(names), maxTries)]
}
