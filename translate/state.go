package translate

import (
	"cmp"
	"maps"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

var scriptKinds = map[string]string{"typescript": "TS", "typescriptreact": "TSX", "javascript": "JS", "javascriptreact": "JSX"}

// stateFor is what tsserver must hold to answer about subject, which may be nil.
func (e *Engine) stateFor(view *engine.View, subject *text.Document) *tsserver.State {
	if subject == nil && len(view.Documents) > 0 {
		subject = view.Documents[0]
	} else if subject == nil {
		subject = view.NewDocument("", "")
	}
	language, version := view.Language(subject), e.pair.Version()
	preferences := maps.Clone(language.Preferences)
	if !view.Client.Snippets {
		preferences["includeCompletionsWithSnippetText"] = false
	}
	// Without label details, an object literal's method would be listed twice alike.
	if !view.Client.LabelDetails {
		preferences["useLabelDetailsInCompletionEntries"] = false
	}
	// One batch checks both languages; the front end hides what one of them turns off.
	preferences["disableSuggestions"] = !view.Settings.TypeScript.Suggestions && !view.Settings.JavaScript.Suggestions

	format := map[string]any{"newLineCharacter": cmp.Or(subject.LineEnding(), "\n")}
	indent(format, view.IndentationOf(subject))
	maps.Copy(format, language.Format)
	return &tsserver.State{
		Files: asFiles(view.Documents), Neighbours: asFiles(view.Neighbours),
		Preferences: preferences, Format: format, InferredOptions: view.Settings.InferredOptions(version.Major, version.Minor),
		Plugins: view.Plugins, Supervisor: view.Settings.Supervisor,
	}
}

func asFiles(documents []*text.Document) []tsserver.File {
	files := make([]tsserver.File, len(documents))
	for i, document := range documents {
		files[i] = tsserver.File{Path: document.Path, Text: document.Text, Kind: scriptKinds[document.ScriptLanguage()], FromDisk: !document.Open}
	}
	return files
}

// indent sets the format options that indentation has a value for.
func indent(format map[string]any, indentation engine.Indentation) {
	if indentation.TabSize > 0 {
		format["tabSize"], format["indentSize"] = indentation.TabSize, indentation.TabSize
	}
	if indentation.InsertSpaces != nil {
		format["convertTabsToSpaces"] = *indentation.InsertSpaces
	}
}
