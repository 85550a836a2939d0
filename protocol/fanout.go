package protocol

import (
	"context"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/moves"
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

// renameFiles asks the engine of each moved file.
func (s *session) renameFiles(ctx context.Context, request *engine.Request, _ *route) (any, error) {
	var params moves.Params
	if err := engine.Decode(request.Params, &params); err != nil {
		return nil, err
	}
	list, err := params.Moves(request.View.Names)
	if err != nil {
		return nil, err
	}
	shares, err := s.shareRenames(request, list)
	if err != nil {
		return nil, err
	}
	answers, err := gather[moves.Edit](ctx, shares)
	var merged moves.Edit
	for _, answer := range answers {
		merged.Add(answer)
	}
	if err != nil || len(merged.Changes)+len(merged.DocumentChanges) == 0 {
		return nil, err
	}
	return merged, nil
}

// shareRenames tells each engine of all the moves, since its files may import those that another serves.
func (s *session) shareRenames(request *engine.Request, list []moves.Move) (shares []*share, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.phase != running {
		return nil, context.Canceled
	}
	var routes []*route
	for _, move := range list {
		route := s.rootFor(move.Old).routeFor(move.Old)
		if route.err != nil {
			return nil, route.err
		}
		if !slices.Contains(routes, route) {
			routes = append(routes, route)
		}
	}
	for _, route := range routes {
		shares = append(shares, route.share(request))
	}
	return shares, nil
}
