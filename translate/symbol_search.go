package translate

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// declared is what a position refers to.
type declared struct {
	spans []tsserver.FileSpan
	name  string
	// isLocal says that no other file can refer to it.
	isLocal, isMember bool
}

// offsetSpan is how the "-full" commands give a range: in UTF-16 units from the start of the file.
type offsetSpan struct {
	Start  int `json:"start"`
	Length int `json:"length"`
}

func (s offsetSpan) in(document *text.Document) (start, end int) {
	return document.UTF16Offset(s.Start), document.UTF16Offset(s.Start + s.Length)
}

var (
	memberKinds   = []string{"method", "property", "getter", "setter", "accessor"}
	innerKinds    = []string{"local var", "local function", "local class", "parameter", "type parameter", "label"}
	topLevelKinds = []string{"var", "let", "const", "using", "function"}
)

func (c *call) declaredAt(at tsserver.LocationArgs) (symbol declared, err error) {
	found, err := ask[[]struct {
		File    string     `json:"fileName"`
		Span    offsetSpan `json:"textSpan"`
		Name    string     `json:"name"`
		Kind    string     `json:"kind"`
		IsLocal bool       `json:"isLocal"`
	}](c, "definition-full", at)
	symbol.isLocal, symbol.isMember = true, true
	for _, definition := range found {
		span := tsserver.FileSpan{File: text.CleanPath(definition.File)}
		document, err := c.document(span.File)
		if err != nil {
			continue
		}
		start, end := definition.Span.in(document)
		span.Span = text.Span{Start: document.OffsetLocation(start), End: document.OffsetLocation(end)}
		if symbol.spans = append(symbol.spans, span); symbol.name == "" || strings.HasPrefix(symbol.name, "__") {
			symbol.name = strings.Trim(definition.Name, `"`)
		}
		hidden := slices.Contains(innerKinds, definition.Kind) || definition.IsLocal && slices.Contains(topLevelKinds, definition.Kind)
		symbol.isLocal = symbol.isLocal && span.File == at.File &&
			(strings.HasPrefix(definition.Name, "#") || hidden && !mayEscape(document.String(), definition.Name))
		symbol.isMember = symbol.isMember && slices.Contains(memberKinds, definition.Kind)
	}
	return symbol, err
}

// mayEscape finds what TypeScript's isLocal overlooks: a later export, and a parameter that is a property too.
func mayEscape(source, name string) bool {
	pattern, err := regexp.Compile(`(export\s*(type\s*)?\{([^}]*[\s,])?|export\s+default\s+|export\s*=\s*|(public|protected|readonly|override)\s+)` +
		regexp.QuoteMeta(name) + `([^\w$]|$)`)
	return err != nil || strings.Contains(source, "exports") || pattern.MatchString(source)
}

// wordOffsets finds a name where it is not part of a longer one.
func wordOffsets(source, word string) (offsets []int) {
	joins := func(i int) bool { return i >= 0 && i < len(source) && isWordByte(source[i]) }
	for at := 0; word != ""; at += len(word) {
		i := strings.Index(source[at:], word)
		if i < 0 {
			break
		}
		if at += i; !joins(at-1) && !joins(at+len(word)) {
			offsets = append(offsets, at)
		}
	}
	return offsets
}

func isWordByte(b byte) bool {
	return b == '_' || b == '$' || b >= '0' && b <= '9' || b|0x20 >= 'a' && b|0x20 <= 'z' || b >= 0x80
}

// symbolSearch follows one symbol through the projects that can depend on it.
type symbolSearch struct {
	*reach
	symbol declared
	// names are the symbol's own and those it is exported under.
	names    []string
	outlines *outlines
	twinned  map[tsserver.FileSpan]bool
}

// newSymbolSearch gives nil for a symbol that needs no project but its own.
func (c *call) newSymbolSearch(at tsserver.LocationArgs) (*symbolSearch, error) {
	symbol, err := c.declaredAt(at)
	if err != nil || symbol.isLocal {
		return nil, err
	}
	r, err := c.newReach()
	if err != nil {
		return nil, err
	}
	s := &symbolSearch{reach: r, symbol: symbol, names: []string{symbol.name}, outlines: newOutlines(c), twinned: map[tsserver.FileSpan]bool{}}
	if source := r.workspace.Text(symbol.spans[0].File); r.workspace.Holds(symbol.spans[0].File) && exportsUnnamed().MatchString(source) {
		s.names = append(s.names, moduleName(symbol.spans[0].File))
	}
	return s, nil
}

var exportsUnnamed = lazy.Regexp(`export\s+default|export\s*=|as\s+default|module\.exports\s*=`)

func (s *symbolSearch) isMentioned(source string) bool {
	return slices.ContainsFunc(s.names, func(name string) bool { return wordOffsets(source, name) != nil })
}

// spread loads what can depend on the spans, and returns the places that stand for them in built files or in sources.
func (s *symbolSearch) spread(spans []tsserver.FileSpan) (twins []tsserver.FileSpan, grew bool, err error) {
	for _, span := range spans {
		if name := s.spanText(span); len(name) < 100 && !slices.Contains(s.names, name) && name != "this" && name != "default" {
			s.names = append(s.names, name)
		}
	}
	if !s.workspace.Holds(s.symbol.spans[0].File) && len(s.loaded) == 0 && onDisk(s.symbol.spans[0].File) {
		if grew, err = s.load(s.workspace.Users(s.isMentioned)); err != nil {
			return nil, false, err
		}
	}
	for len(spans) > 0 {
		more, err := s.cover(filesOf(spans), s.isMentioned)
		if err == nil {
			spans, err = s.twinsOf(spans)
		}
		if err != nil {
			return nil, false, err
		}
		twins, grew = append(twins, spans...), grew || more
	}
	return twins, grew, nil
}

func onDisk(file string) bool { return !strings.HasPrefix(file, "^") }

// placesOf gives a span in each loaded project that holds its file.
func (r *reach) placesOf(span tsserver.FileSpan) (places []place) {
	for _, p := range r.loaded {
		if p.files[text.CleanPath(span.File)] {
			places = append(places, place{tsserver.LocationArgs{File: span.File, Location: span.Start}, p.name})
		}
	}
	return places
}

// searchAll repeats a command that tsserver runs in all loaded projects, until its hits lead to no further
// project or place. Built files whose source was found are left out, since the next build rewrites them.
func searchAll(c *call, at tsserver.LocationArgs, search func(*symbolSearch, place) ([]tsserver.FileSpan, error)) ([]tsserver.FileSpan, *symbolSearch, error) {
	s, err := c.newSymbolSearch(at)
	if err != nil {
		return nil, nil, err
	}
	// Loading first spares a search. A rename that starts at an import may never leave its file.
	if s != nil && (c.Method != "textDocument/rename" || s.symbol.spans[0].File == at.File) {
		if _, err := s.cover(filesOf(s.symbol.spans), s.isMentioned); err != nil {
			return nil, nil, err
		}
	}
	var hits []tsserver.FileSpan
	origins := []place{{LocationArgs: at}}
	for pending := origins; len(pending) > 0; {
		for _, origin := range pending {
			found, err := search(s, origin)
			if err != nil || s == nil {
				return found, nil, err
			}
			hits = append(hits, slices.DeleteFunc(withoutAnchor(found), s.isStray)...)
		}
		twins, grew, err := s.spread(hits)
		if err != nil {
			return nil, nil, err
		}
		relatives, err := s.relatives(hits)
		if err != nil {
			return nil, nil, err
		}
		searched := len(origins)
		for _, span := range slices.Concat(twins, relatives) {
			if places := s.placesOf(span); places != nil && !slices.Contains(origins, places[0]) {
				origins = append(origins, places[0])
			}
		}
		if pending = origins[searched:]; grew {
			pending, hits = origins, nil
		}
	}
	s.noteUnbuilt()
	return s.withoutBuilt(hits), s, nil
}

// isStray knows a hit on another member, to which a declaration map leads tsserver from what has no
// declaration, such as the body of an overloaded method. A member cannot go by another name.
func (s *symbolSearch) isStray(hit tsserver.FileSpan) bool {
	if !s.symbol.isMember || len(s.loaded) < 2 || s.spanText(s.symbol.spans[0]) != s.symbol.name {
		return false
	}
	found := s.spanText(hit)
	return found != "" && !strings.Contains(found, s.symbol.name) && !strings.Contains(found, `\`)
}

// relatives finds the members of other classes and interfaces that the symbol is tied to. tsserver searches
// only the projects that hold the symbol itself, and so misses the other heirs of a shared base.
func (s *symbolSearch) relatives(hits []tsserver.FileSpan) (found []tsserver.FileSpan, err error) {
	if !s.symbol.isMember {
		return nil, nil
	}
	for _, p := range s.loaded {
		if p.files[s.symbol.spans[0].File] {
			continue
		}
		for _, hit := range hits {
			if !p.files[text.CleanPath(hit.File)] || !s.workspace.Holds(hit.File) {
				continue
			}
			chain, named, err := s.outlines.chainTo(hit)
			if err != nil {
				return nil, err
			}
			if named && len(chain) > 1 && isTypeKind(chain[len(chain)-2].Kind) {
				found = append(found, hit)
				break
			}
		}
	}
	return found, nil
}

// searchEach runs a command that tsserver answers from one project: at the position, and then at
// the symbol's declarations in each project that can depend on it.
func searchEach[T any](c *call, command string, at tsserver.LocationArgs) (found []T, s *symbolSearch, err error) {
	if s, err = c.newSymbolSearch(at); err != nil {
		return nil, nil, err
	}
	places := []place{{LocationArgs: at}}
	if s != nil {
		twins, _, err := s.spread(s.symbol.spans)
		if err != nil {
			return nil, nil, err
		}
		for _, span := range slices.Concat(s.symbol.spans, twins) {
			places = append(places, s.placesOf(span)...)
		}
		s.noteUnbuilt()
	}
	for _, place := range places {
		more, err := ask[[]T](c, command, place)
		if err != nil {
			return nil, nil, err
		}
		found = append(found, more...)
	}
	return found, s, nil
}

// finish warns of gaps. A local symbol has no search.
func (s *symbolSearch) finish() {
	if s != nil {
		s.warn()
	}
}
