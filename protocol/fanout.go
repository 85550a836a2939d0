package protocol

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
)

// share is one engine's part of a request that spans several.
type share struct {
	route   *route
	request engine.Request
	release func()
}

func (r *route) share(request *engine.Request) *share {
	part := &share{route: r, request: *request, release: r.hold()}
	part.request.View, part.request.Document = r.currentView(), nil
	return part
}

// gather decodes each share's answer into a T. One failure fails all, since a partial answer would look whole.
func gather[T any](ctx context.Context, shares []*share) (answers []T, err error) {
	for _, part := range shares {
		defer part.release()
	}
	for _, part := range shares {
		var answer T
		result, err := part.route.engine.Serve(ctx, &part.request)
		if err == nil {
			err = engine.Convert(result, &answer)
		}
		if err != nil {
			return nil, err
		}
		answers = append(answers, answer)
	}
	return answers, nil
}

// appendNew leaves out what list already holds; engines of nested roots see the same files.
func appendNew(list, more []jsontext.Value) []jsontext.Value {
	seen := make(map[string]bool, len(list))
	for _, item := range list {
		seen[string(item)] = true
	}
	for _, item := range more {
		if !seen[string(item)] {
			list = append(list, item)
		}
	}
	return list
}

// everyRoute shares a request among the engines of all roots. With none at
// all it gives the reason, if the editor has shown any TypeScript.
func (s *session) everyRoute(request *engine.Request) (shares []*share, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.phase != running {
		return nil, context.Canceled
	}
	s.welcomeFolders()
	for _, route := range s.routes() {
		shares = append(shares, route.share(request))
	}
	if shares == nil && len(request.View.Settings.Tools.Languages) == 0 {
		return nil, s.defaultRoute().err
	}
	return shares, nil
}

func (s *session) workspaceSymbols(ctx context.Context, request *engine.Request, _ *route) (any, error) {
	shares, err := s.everyRoute(request)
	if err != nil {
		return nil, err
	}
	answers, err := gather[[]jsontext.Value](ctx, shares)
	var symbols []jsontext.Value
	for _, answer := range answers {
		symbols = appendNew(symbols, answer)
	}
	return symbols, err
}

type fileRename struct {
	OldURI string `json:"oldUri"`
	NewURI string `json:"newUri"`
}

type renameParams struct {
	Files []fileRename `json:"files"`
}

// undecodedEdit is a WorkspaceEdit whose URIs keep their spelling.
type undecodedEdit struct {
	Changes         map[string][]jsontext.Value `json:"changes,omitzero"`
	DocumentChanges []jsontext.Value            `json:"documentChanges,omitzero"`
}

// renameFiles asks the engine of each moved file.
func (s *session) renameFiles(ctx context.Context, request *engine.Request, _ *route) (any, error) {
	var params renameParams
	if err := engine.Decode(request.Params, &params); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(params.Files, func(f fileRename) bool { return f.OldURI == "" || f.NewURI == "" }) {
		return nil, engine.InvalidParams("each of files needs oldUri and newUri")
	}
	shares, err := s.shareRenames(request, params.Files)
	if err != nil {
		return nil, err
	}
	answers, err := gather[undecodedEdit](ctx, shares)
	var merged undecodedEdit
	for _, answer := range answers {
		merged.DocumentChanges = appendNew(merged.DocumentChanges, answer.DocumentChanges)
		for uri, edits := range answer.Changes {
			if merged.Changes == nil {
				merged.Changes = map[string][]jsontext.Value{}
			}
			merged.Changes[uri] = appendNew(merged.Changes[uri], edits)
		}
	}
	if err != nil || merged.Changes == nil && merged.DocumentChanges == nil {
		return nil, err
	}
	return merged, nil
}

func (s *session) shareRenames(request *engine.Request, files []fileRename) (shares []*share, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.phase != running {
		return nil, context.Canceled
	}
	byRoute := map[*route][]fileRename{}
	for _, file := range files {
		old := s.names.Path(file.OldURI)
		route := s.rootFor(old).routeFor(old)
		if route.err != nil {
			return nil, route.err
		}
		byRoute[route] = append(byRoute[route], file)
	}
	for _, route := range slices.SortedFunc(maps.Keys(byRoute), func(a, b *route) int { return strings.Compare(a.root.path, b.root.path) }) {
		part := route.share(request)
		part.request.Params = engine.Encode(renameParams{byRoute[route]})
		shares = append(shares, part)
	}
	return shares, nil
}
