package doctor

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
)

// Place is a position for people: both count from 1.
type Place struct {
	Line   int `json:"line"`
	Column int `json:"column"`
}

func placeOf(p lsp.Position) Place { return Place{int(p.Line) + 1, int(p.Character) + 1} }

// Question is the name that was asked about.
type Question struct {
	Name string `json:"name"`
	At   Place  `json:"at"`
	Took
}

// Diagnostics are the errors in the file.
type Diagnostics struct {
	Errors []Error `json:"errors"`
	Took
}

// Error is one of them.
type Error struct {
	At      Place  `json:"at"`
	Source  string `json:"source"`
	Code    any    `json:"code"` // a number from TypeScript, a rule's name from a linter
	Message string `json:"message"`

	span lsp.Range
}

// Hover is the text shown for a name.
type Hover struct {
	Question
	Text string `json:"text"`
}

// Definition is where a name is declared.
type Definition struct {
	Question
	Path   string `json:"path"`
	Target Place  `json:"target"`
	Line   string `json:"text"`

	of name
}

// telling reports whether it leads to another of the project's own files.
func (d *Definition) telling(from string) bool {
	return d.Path != from && !strings.HasSuffix(d.Path, ".d.ts")
}

// Completion is what is offered in place of a name.
type Completion struct {
	Question
	Labels []string `json:"labels"` // in the order of the menu

	after string // the text that it follows, such as "size."
}

type documentID struct {
	URI string `json:"uri"`
}

type requestParams struct {
	TextDocument documentID    `json:"textDocument"`
	Position     *lsp.Position `json:"position,omitzero"`
}

// askAt sends a request about the position at offset.
func (s *Session) askAt(ctx context.Context, c *client, method string, n name, offset int, result any) (Question, error) {
	position, began := s.document.Position(offset), time.Now()
	err := c.call(ctx, method, requestParams{documentID{s.document.URI}, &position}, result)
	return Question{n.text, placeOf(position), since(began)}, err
}

func (s *Session) askDiagnostics(ctx context.Context, c *client) error {
	var answer struct {
		Items []struct {
			Range    lsp.Range              `json:"range"`
			Severity lsp.DiagnosticSeverity `json:"severity"`
			Source   string                 `json:"source"`
			Code     any                    `json:"code"`
			Message  string                 `json:"message"`
		} `json:"items"`
	}
	began := time.Now()
	if err := c.call(ctx, "textDocument/diagnostic", requestParams{TextDocument: documentID{s.document.URI}}, &answer); err != nil {
		return err
	}
	s.Diagnostics = &Diagnostics{Took: since(began)}
	for _, d := range answer.Items {
		if d.Severity <= lsp.DiagnosticSeverityError {
			s.Diagnostics.Errors = append(s.Diagnostics.Errors, Error{placeOf(d.Range.Start), d.Source, d.Code, d.Message, d.Range})
		}
	}
	return nil
}

// askDefinition keeps the answer if it is the first, or a telling one.
func (s *Session) askDefinition(ctx context.Context, c *client, n name) error {
	var answer []struct {
		URI   string    `json:"uri"`
		Range lsp.Range `json:"range"`
	}
	question, err := s.askAt(ctx, c, "textDocument/definition", n, n.offset, &answer)
	if err != nil || len(answer) == 0 {
		return err
	}
	path, _ := text.FilePath(answer[0].URI)
	target := answer[0].Range.Start
	found := &Definition{Question: question, Path: cmp.Or(filepath.FromSlash(path), answer[0].URI), Target: placeOf(target), of: n}
	if s.Definition != nil && !found.telling(s.File) {
		return nil
	}
	if found.Path == s.File {
		found.Line = s.document.Line(int(target.Line))
	} else if data, err := os.ReadFile(found.Path); err == nil {
		found.Line = text.New(text.Decode(data)).Line(int(target.Line))
	}
	found.Line, s.Definition = strings.TrimSpace(found.Line), found
	return nil
}

func (s *Session) askHover(ctx context.Context, c *client, n name) error {
	var answer struct {
		Contents struct {
			Value string `json:"value"`
		} `json:"contents"`
	}
	question, err := s.askAt(ctx, c, "textDocument/hover", n, n.offset, &answer)
	if err != nil {
		return err
	}
	if answer.Contents.Value == "" {
		return errNothingKnown
	}
	s.Hover = &Hover{question, answer.Contents.Value}
	return nil
}

// askCompletion asks after the dot before a member, and at the end of any other name.
func (s *Session) askCompletion(ctx context.Context, c *client, n name) error {
	type item struct {
		Label    string `json:"label"`
		SortText string `json:"sortText"`
	}
	var answer struct {
		Items []item `json:"items"`
	}
	offset, after := n.offset+len(n.text), n.text
	if n.member {
		offset, after = n.offset, n.owner+"."
	}
	question, err := s.askAt(ctx, c, "textDocument/completion", n, offset, &answer)
	if err != nil {
		return err
	}
	slices.SortStableFunc(answer.Items, func(a, b item) int {
		return cmp.Or(strings.Compare(a.SortText, b.SortText), strings.Compare(a.Label, b.Label))
	})
	var labels []string
	for _, offered := range answer.Items {
		// An editor hides what does not match the word before the cursor.
		if n.member || strings.HasPrefix(offered.Label, n.text) {
			labels = append(labels, offered.Label)
		}
	}
	if len(labels) > 0 {
		s.Completion = &Completion{question, labels, after}
	}
	return nil
}
