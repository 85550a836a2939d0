package tsserver

import (
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/internal/text"
)

// The types that several commands share. One that a single translator uses is declared beside it.

// FileArgs names a file.
type FileArgs struct {
	File string `json:"file"`
}

// LocationArgs names a place in a file.
type LocationArgs struct {
	File string `json:"file"`
	text.Location
}

// RangeArgs names a range of a file.
type RangeArgs struct {
	File        string `json:"file"`
	StartLine   int    `json:"startLine"`
	StartOffset int    `json:"startOffset"`
	EndLine     int    `json:"endLine"`
	EndOffset   int    `json:"endOffset"`
}

// NewRangeArgs spells a span as commands take it.
func NewRangeArgs(file string, s text.Span) RangeArgs {
	return RangeArgs{file, s.Start.Line, s.Start.Offset, s.End.Line, s.End.Offset}
}

// StretchArgs names a range of a file by UTF-16 offsets.
type StretchArgs struct {
	File   string `json:"file"`
	Start  int    `json:"start"`
	Length int    `json:"length"`
}

// FileSpan is a range in some file.
type FileSpan struct {
	File string `json:"file"`
	text.Span
	// The context is the whole declaration, where there is one.
	ContextStart *text.Location `json:"contextStart"`
	ContextEnd   *text.Location `json:"contextEnd"`
}

// Edit replaces a span.
type Edit struct {
	text.Span
	NewText string `json:"newText"`
}

// FileEdits are the edits to one file, in its original coordinates.
type FileEdits struct {
	FileName    string `json:"fileName"`
	TextChanges []Edit `json:"textChanges"`
	IsNewFile   bool   `json:"isNewFile,omitzero"`
}

// CodeAction is a change that TypeScript proposes.
type CodeAction struct {
	Description string      `json:"description"`
	Changes     []FileEdits `json:"changes"`
	// Commands are handed back to applyCodeActionCommand.
	Commands []jsontext.Value `json:"commands"`
}

// Diagnostic is one finding. Those about a config file may have no span.
type Diagnostic struct {
	text.Span
	Text     string `json:"text"`
	Code     int32  `json:"code"`
	Category string `json:"category"`
	Source   string `json:"source"`
	// FileName is set only on those about a config file.
	FileName string `json:"fileName"`
	// The type of these flags has varied between versions.
	Unnecessary any `json:"reportsUnnecessary"`
	Deprecated  any `json:"reportsDeprecated"`
	Related     []struct {
		Message string    `json:"message"`
		Span    *FileSpan `json:"span"`
	} `json:"relatedInformation"`
}

// Part is a piece of displayed text. A link's name has a Target.
type Part struct {
	Text   string    `json:"text"`
	Kind   string    `json:"kind"`
	Target *FileSpan `json:"target"`
}

// Parts is displayed text, which some versions send as one string.
type Parts []Part

// UnmarshalJSONFrom takes both forms.
func (p *Parts) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	if decoder.PeekKind() != '"' {
		return json.UnmarshalDecode(decoder, (*[]Part)(p))
	}
	*p = Parts{{Kind: "text"}}
	return json.UnmarshalDecode(decoder, &(*p)[0].Text)
}

func (p Parts) String() string {
	var joined strings.Builder
	for _, part := range p {
		joined.WriteString(part.Text)
	}
	return joined.String()
}

// Tag is a JSDoc tag.
type Tag struct {
	Name string `json:"name"`
	Text Parts  `json:"text"`
}

// Documented is what JSDoc says of a symbol.
type Documented struct {
	Documentation Parts `json:"documentation"`
	Tags          []Tag `json:"tags"`
}

// Modifiers is a comma-separated list, such as "export,deprecated".
type Modifiers string

// Has reports whether the list holds name.
func (m Modifiers) Has(name string) bool {
	for modifier := range strings.SplitSeq(string(m), ",") {
		if modifier == name {
			return true
		}
	}
	return false
}

// NavigationTree is the answer to navtree.
type NavigationTree struct {
	Text      string           `json:"text"`
	Kind      string           `json:"kind"`
	Modifiers Modifiers        `json:"kindModifiers"`
	Spans     []text.Span      `json:"spans"`
	NameSpan  *text.Span       `json:"nameSpan"`
	Children  []NavigationTree `json:"childItems"`
}

// ProjectInfoArgs asks which project a file is in.
type ProjectInfoArgs struct {
	File             string `json:"file"`
	ProjectFileName  string `json:"projectFileName,omitzero"`
	NeedFileNameList bool   `json:"needFileNameList"`
}

// ProjectInfo is the answer to projectInfo.
type ProjectInfo struct {
	ConfigFileName string   `json:"configFileName"`
	FileNames      []string `json:"fileNames"`
}
