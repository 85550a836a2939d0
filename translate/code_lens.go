package translate

import (
	"cmp"
	"fmt"
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/tsserver"
)

const (
	referenceLens      = "reference"
	implementationLens = "implementation"
)

// lensData has the URI by which the front end routes codeLens/resolve.
type lensData struct {
	URI  string `json:"uri"`
	Kind string `json:"kind"`
}

func codeLenses(c *call) (any, error) {
	lenses, options := []lsp.CodeLens{}, c.View.Language(c.Document).CodeLens
	if !options.References && !options.Implementations {
		return lenses, nil
	}
	tree, err := ask[tsserver.NavigationTree](c, "navtree", c.file())
	walkOutline(tree, func(item, parent tsserver.NavigationTree) {
		isMember := item.Kind == "enum member" || slices.Contains(memberKinds, item.Kind)
		if item.NameSpan == nil || isMember && !options.OnMembers {
			return
		}
		add := func(kind string) {
			lenses = append(lenses, lsp.CodeLens{Range: c.Document.SpanRange(*item.NameSpan), Data: engine.Encode(lensData{c.Document.URI, kind})})
		}
		if options.References && countsReferences(item, parent, options) {
			add(referenceLens)
		}
		if options.Implementations && countsImplementations(item, parent, options) {
			add(implementationLens)
		}
	})
	slices.SortStableFunc(lenses, func(a, b lsp.CodeLens) int { return cmp.Compare(a.Range.Start.Line, b.Range.Start.Line) })
	return lenses, err
}

func countsReferences(item, parent tsserver.NavigationTree, options config.CodeLens) bool {
	switch item.Kind {
	case "class", "interface", "type", "enum", "enum member":
		return true
	case "function":
		return options.OnAllFunctions || item.Modifiers.Has("export")
	case "const", "let", "var":
		return item.Modifiers.Has("export")
	}
	return slices.Contains(memberKinds, item.Kind) && isTypeKind(parent.Kind)
}

func countsImplementations(item, parent tsserver.NavigationTree, options config.CodeLens) bool {
	if item.Kind == "interface" || item.Modifiers.Has("abstract") {
		return true
	}
	return item.Kind == "method" && (parent.Kind == "interface" && options.OnInterfaceMethods ||
		parent.Kind == "class" && options.OnAllClassMethods && !item.Modifiers.Has("private"))
}

type lensParams struct {
	Range lsp.Range `json:"range"`
	Data  lensData  `json:"data"`
}

func resolveCodeLens(c *call, lens lensParams) (*lsp.CodeLens, error) {
	if c.Document == nil {
		return nil, engine.InvalidParams("data.uri must name a file that is open or can be read")
	}
	var locations []lsp.Location
	var err error
	switch at := (positionParams{lens.Range.Start}); lens.Data.Kind {
	case referenceLens:
		locations, err = references(c, referenceParams{positionParams: at})
	case implementationLens:
		var found []tsserver.FileSpan
		found, err = findImplementations(c, at.Position)
		locations = slices.DeleteFunc(c.locations(found), func(l lsp.Location) bool {
			return l.URI == c.uri(c.Document.Path) && l.Range.Start == at.Position
		})
	default:
		err = engine.InvalidParams("data.kind must be %q or %q", referenceLens, implementationLens)
	}
	if err != nil {
		return nil, err
	}
	command := lsp.Command{Title: fmt.Sprintf("%d %s", len(locations), lens.Data.Kind)}
	if len(locations) != 1 {
		command.Title += "s"
	}
	if len(locations) > 0 {
		command.Command = "editor.action.showReferences"
		command.Arguments = []lsp.LSPAny{engine.Encode(c.Document.URI), engine.Encode(lens.Range.Start), engine.Encode(locations)}
	}
	return &lsp.CodeLens{Range: lens.Range, Command: command, Data: engine.Encode(lens.Data)}, nil
}
