package protocol

import (
	"cmp"
	"maps"
	"path/filepath"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

type identifier struct {
	URI string `json:"uri"`
}

// commonParams are the members that many methods share. Checking them here
// gives every engine and add-on the same refusals.
type commonParams struct {
	TextDocument *identifier         `json:"textDocument"`
	Item         *identifier         `json:"item"`
	Position     *lsp.Position       `json:"position"`
	Positions    []lsp.Position      `json:"positions"`
	Range        *lsp.Range          `json:"range"`
	NewName      *string             `json:"newName"`
	Query        *string             `json:"query"`
	Options      *engine.Indentation `json:"options"`
	Data         jsontext.Value      `json:"data"`
}

// required lists what a method's params must hold besides textDocument.
var required = map[string][]string{
	"textDocument/hover":                {"position"},
	"textDocument/completion":           {"position"},
	"textDocument/signatureHelp":        {"position"},
	"textDocument/definition":           {"position"},
	"textDocument/typeDefinition":       {"position"},
	"textDocument/implementation":       {"position"},
	"textDocument/references":           {"position"},
	"textDocument/documentHighlight":    {"position"},
	"textDocument/prepareRename":        {"position"},
	"textDocument/rename":               {"position", "newName"},
	"textDocument/linkedEditingRange":   {"position"},
	"textDocument/prepareCallHierarchy": {"position"},
	"textDocument/prepareTypeHierarchy": {"position"},
	"textDocument/onTypeFormatting":     {"position"},
	"textDocument/selectionRange":       {"positions"},
	"textDocument/rangeFormatting":      {"range"},
	"textDocument/codeAction":           {"range"},
	"textDocument/inlayHint":            {"range"},
	"textDocument/semanticTokens/range": {"range"},
	"callHierarchy/incomingCalls":       {"item"},
	"callHierarchy/outgoingCalls":       {"item"},
	"typeHierarchy/supertypes":          {"item"},
	"typeHierarchy/subtypes":            {"item"},
	"workspace/symbol":                  {"query"},
	"typescriptTools/diagnostic":        {"textDocument"},
	"typescriptTools/fileReferences":    {"textDocument"},
	"typescriptTools/jsxClosingTag":     {"textDocument", "position"},
	"typescriptTools/saveTo":            {"textDocument"},
}

func (p *commonParams) has(member string) bool {
	switch member {
	case "textDocument":
		return p.TextDocument != nil && p.TextDocument.URI != ""
	case "item":
		return p.Item != nil && p.Item.URI != ""
	case "position":
		return p.Position != nil
	case "positions":
		return p.Positions != nil
	case "range":
		return p.Range != nil
	case "newName":
		return p.NewName != nil && *p.NewName != ""
	}
	return p.Query != nil
}

// newRequest finds the file that a request is about, and the route that serves it.
func (s *session) newRequest(method string, params jsontext.Value) (*engine.Request, *route, error) {
	request := &engine.Request{Method: method, Params: params, Editor: s.editor, Arrival: s.server.arrivals.Add(1)}
	if s.phase != running {
		return request, nil, &engine.Error{Code: engine.CodeInvalidRequest, Message: "the server has been shut down"}
	}
	uri, mustExist, err := s.subject(request)
	if err != nil {
		return request, nil, err
	}
	if uri == "" {
		destination := s.defaultRoute()
		if method == "completionItem/resolve" && s.completing != nil {
			destination = s.completing
		}
		request.View = destination.currentView()
		return request, destination, nil
	}
	document, root, err := s.documentAt(uri)
	if err != nil && mustExist {
		return request, nil, err
	}
	served := err == nil && engine.Serves(root.settings, document)
	destination := root.plain
	if open := s.documents.find(uri); served && open != nil {
		destination = open.route
	} else if served || !mustExist {
		destination = root.routeFor(s.names.Path(uri))
	}
	request.Document, request.View = document, destination.currentView()
	if served {
		request.View = request.View.With(document)
		s.active = destination
	}
	if method == "textDocument/completion" {
		s.completing = destination
		s.yieldToWord(document, destination)
	}
	return request, destination, nil
}

func (s *session) subject(request *engine.Request) (uri string, mustExist bool, err error) {
	if request.Method == executeCommand {
		uri, err = s.commandSubject(request)
		return uri, false, err
	}
	members := required[request.Method]
	if strings.HasPrefix(request.Method, "textDocument/") && s.answers(request.Method) {
		members = append([]string{"textDocument"}, members...)
	}
	var common commonParams
	if err := engine.Decode(request.Params, &common); err != nil && members != nil {
		return "", false, err
	}
	for _, member := range members {
		if !common.has(member) {
			return "", false, engine.InvalidParams("%s needs %s", request.Method, member)
		}
	}
	switch {
	case common.has("textDocument") && members != nil:
		s.noteIndentation(common.TextDocument.URI, common.Options)
		return common.TextDocument.URI, true, nil
	case common.has("item"):
		return common.Item.URI, true, nil
	case request.Method == "completionItem/resolve":
		return "", false, nil
	}
	return cmp.Or(s.fileNamedBy(common.Data), s.fileNamedBy(request.Params)), false, nil
}

func (s *session) commandSubject(request *engine.Request) (string, error) {
	var params struct {
		Command   string           `json:"command"`
		Arguments []jsontext.Value `json:"arguments"`
	}
	if err := engine.Decode(request.Params, &params); err != nil {
		// Lua sends an empty list as {}.
		var empty struct {
			Command   string              `json:"command"`
			Arguments map[string]struct{} `json:"arguments"`
		}
		if engine.Decode(request.Params, &empty) != nil || len(empty.Arguments) > 0 {
			return "", err
		}
		params.Command, params.Arguments = empty.Command, nil
	}
	if params.Command == "" {
		return "", engine.InvalidParams("%s needs command", executeCommand)
	}
	request.Command, request.Arguments = params.Command, params.Arguments
	for _, argument := range params.Arguments {
		if uri := s.fileNamedBy(argument); uri != "" {
			return uri, nil
		}
	}
	return "", nil
}

// fileNamedBy knows the ways in which the tools we replace name a file: a URI
// or a path, alone or under one of several keys. It returns a URI, or "".
func (s *session) fileNamedBy(value jsontext.Value) string {
	switch value.Kind() {
	case '"':
		var name string
		_ = engine.Decode(value, &name)
		if _, isFile := text.FilePath(name); isFile || s.documents.find(name) != nil {
			return name
		}
		if filepath.IsAbs(name) {
			return text.FileURI(name)
		}
	case '{':
		var members map[string]jsontext.Value
		_ = engine.Decode(value, &members)
		for _, key := range []string{"uri", "textDocument", "file", "documentUri", "sourceUri", "oldUri", "old_uri", "files"} {
			if uri := s.fileNamedBy(members[key]); uri != "" {
				return uri
			}
		}
	case '[':
		var list []jsontext.Value
		if engine.Decode(value, &list) == nil && len(list) > 0 {
			return s.fileNamedBy(list[0])
		}
	}
	return ""
}

// documentAt returns the open document or else the file on disk. The root is set even when it fails.
func (s *session) documentAt(uri string) (*text.Document, *root, error) {
	if open := s.documents.find(uri); open != nil {
		if open.lost != nil {
			return nil, open.root, open.lost
		}
		return open.Document, open.root, nil
	}
	path := s.names.Path(uri)
	root := s.rootFor(path)
	view := root.plain.currentView()
	if other := view.All[path]; other != nil {
		return other, root, nil
	}
	if _, isFile := text.FilePath(uri); !isFile {
		return nil, root, engine.InvalidParams("%s is not open, and is not a file URI", uri)
	}
	document, err := view.Document(path)
	if err != nil {
		return nil, root, engine.InvalidParams("%s is not open and cannot be read: %v", uri, err)
	}
	document.URI = uri
	return document, root, nil
}

// noteIndentation keeps a formatting request's options for the edits that other requests make.
func (s *session) noteIndentation(uri string, options *engine.Indentation) {
	open := s.documents.find(uri)
	if open == nil || options == nil || *options == (engine.Indentation{}) {
		return
	}
	updated := map[string]engine.Indentation{}
	maps.Copy(updated, s.indentation)
	updated[open.Path] = *options
	s.indentation = updated
	s.invalidate()
}
