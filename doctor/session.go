package doctor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
)

// Session is what the server answered. An answer that never came is nil.
type Session struct {
	File string `json:"file"`
	// Sample says that File is not on disk, but stands in for a project without code.
	Sample      bool         `json:"sample"`
	Start       *Took        `json:"initialize,omitzero"`
	Diagnostics *Diagnostics `json:"diagnostics,omitzero"`
	Hover       *Hover       `json:"hover,omitzero"`
	Definition  *Definition  `json:"definition,omitzero"`
	Completion  *Completion  `json:"completion,omitzero"`

	document *text.Document
}

// Took is how long an answer was waited for.
type Took struct {
	Milliseconds int64 `json:"ms"`
}

func since(start time.Time) Took { return Took{time.Since(start).Milliseconds()} }

// errNothingKnown is the failure of a file about which the server had nothing to say.
var errNothingKnown = errors.New("the server's answers are empty")

// converse runs the session, on file or else on the sample in dir.
func (r *Report) converse(ctx context.Context, o Options, dir, file string) error {
	began := time.Now()
	c, err := startClient(o, r.Root)
	if err != nil {
		return err
	}
	defer func() {
		c.close()
		r.hear(c)
	}()
	if err := c.initialize(ctx, text.FileURI(filepath.ToSlash(r.Root))); err != nil {
		return err
	}
	start := since(began)

	err = errNothingKnown
	if file != "" {
		data, unreadable := os.ReadFile(file)
		if unreadable != nil {
			return unreadable
		}
		r.Session = &Session{File: file, Start: &start}
		if err = r.Session.ask(ctx, c, text.Decode(data)); errors.Is(err, errNothingKnown) {
			r.warn(fmt.Sprintf("The server knows nothing about the names in %s, so a sample stands in for it.", project.Relative(r.Root, file)))
		}
	}
	if errors.Is(err, errNothingKnown) {
		r.Session = &Session{File: filepath.Join(dir, sampleName), Sample: true, Start: &start}
		if err = r.Session.ask(ctx, c, sampleText); err == nil && len(r.Session.Diagnostics.Errors) == 0 {
			r.warn("The sample's type error was not reported: the settings turn it off.")
		}
	}
	if err != nil {
		return err
	}
	return c.quit(ctx)
}

// hear takes over what the server told the user.
func (r *Report) hear(c *client) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, message := range c.messages {
		r.warn(message)
	}
	if c.version != "" && c.version != r.TypeScript.Version {
		r.warn(fmt.Sprintf("The server ran TypeScript %s, not %s.", c.version, r.TypeScript.Version))
	}
}

// ask opens the file with that content and puts each question.
func (s *Session) ask(ctx context.Context, c *client, content string) error {
	path := filepath.ToSlash(s.File)
	s.document = &text.Document{Text: text.New(content), URI: text.FileURI(path), Path: path}
	type item struct {
		URI        string `json:"uri"`
		LanguageID string `json:"languageId"`
		Version    int    `json:"version"`
		Text       string `json:"text"`
	}
	c.notify("textDocument/didOpen", struct {
		TextDocument item `json:"textDocument"`
	}{item{s.document.URI, text.ScriptLanguageOf(path), 1, content}})

	// Diagnostics come first, so that loading the project counts toward them, as it does in an editor.
	if err := s.askDiagnostics(ctx, c); err != nil {
		return err
	}
	names := namesIn(content)
	// A call shows the most: a signature, and a definition that is somewhere else.
	for _, n := range ranked(names, func(n name) int { return 2*demerit(!n.called) + demerit(n.member) }) {
		if err := s.askDefinition(ctx, c, n); err != nil {
			return err
		}
		if s.Definition != nil && s.Definition.telling(s.File) {
			break
		}
	}
	if s.Definition == nil {
		return errNothingKnown
	}
	if err := s.askHover(ctx, c, s.Definition.of); err != nil {
		return err
	}
	// The members of the project's own values say more than those of console.
	members := ranked(slices.DeleteFunc(names, func(n name) bool { return !n.member }), func(n name) int {
		return 2*demerit(n.owner == "" || n.owner == "console") + demerit(n.called)
	})
	for _, n := range append(members, s.Definition.of) {
		if err := s.askCompletion(ctx, c, n); err != nil || s.Completion != nil {
			return err
		}
	}
	return errNothingKnown
}
