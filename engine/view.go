package engine

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/text"
)

// View is one editor's state, as one engine needs to see it. It is immutable.
// Unchanged documents keep their *text.Text from one view to the next.
type View struct {
	// Session is equal for all views of one editor.
	Session  int
	Root     string
	Settings *config.Settings
	Client   *Client
	Env      []string
	Names    text.Names
	// Plugins holds the configuration that the editor has sent each tsserver plugin.
	Plugins map[string]jsontext.Value
	// Indentation holds, by path, what the editor has said of its open documents.
	Indentation map[string]Indentation

	// Documents are those that this engine serves, the last touched first.
	Documents []*text.Document
	// Neighbours belong to other engines and have unsaved edits. They matter
	// here only if a project of this engine imports them.
	Neighbours []*text.Document
	// All holds every open document of the editor, of any language, by path.
	All map[string]*text.Document
	// OutOfStep says, by path, why the text of an open document is not known.
	OutOfStep map[string]error
}

// Indentation is the part of LSP's FormattingOptions that TypeScript uses. Either field may be absent.
type Indentation struct {
	TabSize      int   `json:"tabSize"`
	InsertSpaces *bool `json:"insertSpaces"`
}

// Serves reports whether a document is in a language of TypeScript or of a configured plugin.
func Serves(settings *config.Settings, document *text.Document) bool {
	extension := strings.TrimPrefix(path.Ext(document.Path), ".")
	return document.ScriptLanguage() != "" || slices.ContainsFunc(settings.TSServer.Plugins, func(plugin config.Plugin) bool {
		return slices.Contains(plugin.Languages, document.LanguageID) || slices.Contains(plugin.Languages, extension)
	})
}

// URI spells a path as the editor does.
func (v *View) URI(path string) string {
	if open := v.All[path]; open != nil {
		return open.URI
	}
	return v.Names.URI(path)
}

// Document returns the text that the engine sees for a path: the editor's, or else the disk's.
func (v *View) Document(path string) (*text.Document, error) {
	for _, list := range [][]*text.Document{v.Documents, v.Neighbours} {
		if i := slices.IndexFunc(list, func(d *text.Document) bool { return d.Path == path }); i >= 0 {
			return list[i], nil
		}
	}
	content, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return v.NewDocument(path, content), nil
}

// Editable fails if edits to a document would land in a buffer that holds other
// text, as with a JSON file, which TypeScript reads from disk even while it is open.
func (v *View) Editable(document *text.Document) error {
	if open := v.All[document.Path]; open != nil && !document.Open && strings.TrimPrefix(open.String(), "\uFEFF") != document.String() {
		return fmt.Errorf("save %s first: this change edits it, and TypeScript sees only its saved text", document.Path)
	}
	return v.OutOfStep[document.Path]
}

// NewDocument makes a document that is not open.
func (v *View) NewDocument(path, content string) *text.Document {
	return &text.Document{
		Text: text.New(content), URI: v.URI(path), Path: path,
		LanguageID: text.ScriptLanguageOf(path), Encoding: v.Client.Encoding,
	}
}

// With returns a view in which the engine serves document, whether it is open or not.
func (v *View) With(document *text.Document) *View {
	if slices.Contains(v.Documents, document) {
		return v
	}
	samePath := func(d *text.Document) bool { return d.Path == document.Path }
	extended := *v
	extended.Documents = append(slices.DeleteFunc(slices.Clone(v.Documents), samePath), document)
	extended.Neighbours = slices.DeleteFunc(slices.Clone(v.Neighbours), samePath)
	return &extended
}

// Language returns the settings that apply to a document.
func (v *View) Language(document *text.Document) *config.Language {
	return v.Settings.For(document.Language())
}
