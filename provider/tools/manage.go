package tools

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
)

const methodSources = "tsferry/sources"

// A query selects sources. Its empty members match everything.
type query struct {
	Name     string `json:"name"`
	Filetype string `json:"filetype"`
	Method   string `json:"method"`
	ID       int    `json:"id"`
	pattern  *regexp.Regexp
}

// parseQuery takes a literal name, or an object whose name is a pattern.
func parseQuery(raw jsontext.Value) (q query, err error) {
	if raw.Kind() == '"' {
		err = engine.Decode(raw, &q.Name)
		q.pattern = regexp.MustCompile("^" + regexp.QuoteMeta(q.Name) + "$")
		return q, err
	}
	// A misspelt member must not widen the query to every source.
	var members map[string]jsontext.Value
	if err := cmp.Or(engine.Decode(raw, &members), engine.Decode(raw, &q)); err != nil {
		return q, engine.InvalidParams("query: %v", err)
	}
	for name := range members {
		if !slices.Contains([]string{"name", "filetype", "method", "id"}, name) {
			return q, engine.InvalidParams("query takes name, filetype, method and id, not %q", name)
		}
	}
	if q.pattern, err = regexp.Compile(q.Name); err != nil {
		return q, engine.InvalidParams("query.name: %v", err)
	}
	return q, nil
}

func (q query) matches(s *source) bool {
	return q.pattern.MatchString(s.name) && (q.ID == 0 || q.ID == s.id) &&
		(q.Method == "" || s.has(q.Method)) && (q.Filetype == "" || s.covers(q.Filetype))
}

// manageSources answers tsferry/sources with the sources that it touched.
func (a *addon) manageSources(request *engine.Request, action string) (any, error) {
	var params struct {
		Action  string         `json:"action"`
		Query   jsontext.Value `json:"query"`
		Source  jsontext.Value `json:"source"`
		Sources jsontext.Value `json:"sources"`
		Name    string         `json:"name"`
	}
	if err := engine.Decode(request.Params, &params); err != nil {
		return nil, err
	}
	if len(params.Query) == 0 && params.Name != "" {
		params.Query = engine.Encode(params.Name)
	}
	q, err := parseQuery(params.Query)
	if err != nil {
		return nil, err
	}
	view := request.View
	all := a.sources.all(append([]*engine.View{view}, a.editor.Views()...)...)
	matches := slices.DeleteFunc(slices.Clone(all), func(s *source) bool { return !q.matches(s) })

	switch action = cmp.Or(action, params.Action, "list"); action {
	case "list", "query":
	case "is_registered":
		return len(matches) > 0 || q.Name != "" && a.sources.isReserved(q.pattern.MatchString), nil
	case "register_name":
		if params.Name == "" {
			return nil, engine.InvalidParams("name is missing")
		}
		a.sources.reserve(params.Name)
	case "register":
		if len(params.Source) == 0 {
			params.Source = params.Sources
		}
		if len(params.Source) == 0 {
			return nil, engine.InvalidParams("source is missing")
		}
		declared, err := config.ParseSources(params.Source, view.Root, view.Env)
		if err != nil {
			return nil, engine.InvalidParams("%v", err)
		}
		matches = a.sources.register(declared)
	case "reset":
		matches = all
		a.sources.dropReservations()
		fallthrough
	case "deregister":
		a.sources.change(matches, func(s *state) { *s = state{disabled: true, removed: true} })
	case "enable", "disable", "toggle":
		a.sources.change(matches, func(s *state) {
			*s = state{disabled: action == "disable" || action == "toggle" && !s.disabled}
		})
	default:
		return nil, engine.InvalidParams("action must be list, query, is_registered, register, register_name, deregister, reset, enable, disable or toggle, not %q", action)
	}
	a.linter.refresh()

	statuses := make([]Status, len(matches))
	for i, s := range matches {
		statuses[i] = statusOf(s, rootJob(view.Settings, view.Root, view.Env))
		statuses[i].Enabled = !a.sources.stateOf(s).disabled
	}
	return statuses, nil
}
