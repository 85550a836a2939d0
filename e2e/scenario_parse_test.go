package e2e

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tsferry/tsferry/e2e/editor"
)

// A scenarioFile is a parsed txtar file.
type scenarioFile struct {
	path       string
	files      map[string]string
	sections   map[string]string // those named @NAME, which are not written to disk
	steps      []step
	versions   []editor.TypeScript
	client     string
	directOnly bool
	noTSConfig bool
}

// A step is `[CONDITION]... [eventually] VERB ARG... [=> PATTERN | => error CODE TEXT]`.
type step struct {
	line       int
	conditions []string
	eventually bool
	verb       string
	args       []any // a scriptWord or decoded JSON
	want       []any // what follows =>
}

// A scriptWord is an argument that was written without quotes.
type scriptWord string

func parseScenario(path string) (*scenarioFile, error) {
	archive, err := txtar.ParseFile(path)
	if err != nil {
		return nil, err
	}
	f := &scenarioFile{path: path, files: map[string]string{}, sections: map[string]string{}, client: editor.DefaultClient}
	for _, file := range archive.Files {
		if strings.HasPrefix(file.Name, "@") {
			f.sections[file.Name] = string(file.Data)
		} else {
			f.files[file.Name] = string(file.Data)
		}
	}
	script := string(archive.Comment)
	var blocks [][]string // the conditions of the enclosing ifs
	for rest := script; rest != ""; {
		s := step{line: 1 + strings.Count(script[:len(script)-len(rest)], "\n")}
		if rest, err = s.parse(rest); err == nil {
			blocks, err = f.add(s, blocks)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, s.line, err)
		}
	}
	if len(blocks) > 0 {
		return nil, fmt.Errorf("%s: an if has no end", path)
	}
	return f, nil
}

// add files a parsed line as a header, a block's edge or a step.
func (f *scenarioFile) add(s step, blocks [][]string) ([][]string, error) {
	words := make([]string, len(s.args))
	for i, arg := range s.args {
		words[i] = fmt.Sprint(arg)
	}
	switch s.verb {
	case "":
	case "typescript":
		for _, word := range words {
			f.versions = append(f.versions, editor.TypeScript(word))
		}
	case "client":
		f.client = strings.Join(words, " ")
	case "direct-only":
		f.directOnly = true
	case "no-tsconfig":
		f.noTSConfig = true
	case "if":
		return append(blocks, words), nil
	case "end":
		if len(blocks) == 0 {
			return nil, errors.New("an end has no if")
		}
		return blocks[:len(blocks)-1], nil
	default:
		if scenarioVerbs[s.verb] == nil {
			return nil, fmt.Errorf("unknown verb %q", s.verb)
		}
		s.conditions = append(slices.Concat(blocks...), s.conditions...)
		f.steps = append(f.steps, s)
	}
	return blocks, nil
}

var (
	scriptCondition = regexp.MustCompile(`^\[([^\s\]]+)\]`)
	scriptBareWord  = regexp.MustCompile(`^(\$\w+\([^\n)]*\)|\S)+`)
)

// parse reads one step, whose JSON and backquoted text may span lines.
func (s *step) parse(script string) (rest string, err error) {
	into := &s.args
	for {
		script = strings.TrimLeft(script, " \t\r")
		if script == "" || script[0] == '\n' || script[0] == '#' {
			if into == &s.want && len(s.want) == 0 {
				return "", errors.New("nothing follows =>")
			}
			_, rest, _ = strings.Cut(script, "\n")
			return rest, nil
		}
		if m := scriptCondition.FindStringSubmatch(script); m != nil && s.verb == "" {
			s.conditions, script = append(s.conditions, m[1]), script[len(m[0]):]
			continue
		}
		var arg any
		if arg, script, err = parseScriptArg(script); err != nil {
			return "", err
		}
		switch {
		case arg == scriptWord("eventually") && s.verb == "":
			s.eventually = true
		case s.verb == "":
			s.verb = fmt.Sprint(arg)
		case arg == scriptWord("=>"):
			into = &s.want
		default:
			*into = append(*into, arg)
		}
	}
}

func parseScriptArg(script string) (arg any, rest string, err error) {
	switch script[0] {
	case '`':
		text, rest, closed := strings.Cut(script[1:], "`")
		if !closed {
			return nil, "", errors.New("a backquote is never closed")
		}
		return text, rest, nil
	case '"', '{', '[':
		decoder := json.NewDecoder(strings.NewReader(script))
		err = decoder.Decode(&arg)
		return arg, script[decoder.InputOffset():], err
	}
	word := scriptBareWord.FindString(script)
	return scriptWord(word), script[len(word):], nil
}
