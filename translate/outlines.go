package translate

import (
	"slices"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// outlines asks for the declarations of any file, once.
type outlines struct {
	call   *call
	byFile map[string][]tsserver.NavigationTree
}

func newOutlines(c *call) *outlines { return &outlines{c, map[string][]tsserver.NavigationTree{}} }

// of gives nothing for a file that cannot be read.
func (o *outlines) of(file string) ([]tsserver.NavigationTree, error) {
	items, known := o.byFile[file]
	document, unreadable := o.call.document(file)
	if known || unreadable != nil {
		return items, nil
	}
	turned := o.call.about(document)
	tree, err := ask[tsserver.NavigationTree](turned, "navtree", turned.file())
	markClassExpressions(tree.Children, document)
	o.byFile[file] = tree.Children
	return tree.Children, err
}

var assignsClass = lazy.Regexp(`^\s*=\s*class\b`)

// markClassExpressions corrects the kind of a variable that holds a class.
func markClassExpressions(items []tsserver.NavigationTree, document *text.Document) {
	for i, item := range items {
		if item.NameSpan != nil && assignsClass().MatchString(document.String()[document.LocationOffset(item.NameSpan.End):]) {
			items[i].Kind = "class"
		}
		markClassExpressions(item.Children, document)
	}
}

// chainTo lists the declarations around a span, the outermost first. Named says that the span is the last one's name.
func (o *outlines) chainTo(span tsserver.FileSpan) (chain []tsserver.NavigationTree, named bool, err error) {
	items, err := o.of(span.File)
	for !named {
		i := slices.IndexFunc(items, func(item tsserver.NavigationTree) bool {
			return item.Kind != "alias" && item.NameSpan != nil && *item.NameSpan == span.Span
		})
		if named = i >= 0; !named {
			i = slices.IndexFunc(items, func(item tsserver.NavigationTree) bool {
				return item.Kind != "alias" && partAround(item, span.Span) != nil
			})
		}
		if i < 0 {
			break
		}
		chain, items = append(chain, items[i]), items[i].Children
	}
	return chain, named, err
}

// partAround picks among the parts of a merged declaration.
func partAround(item tsserver.NavigationTree, span text.Span) *text.Span {
	if i := slices.IndexFunc(item.Spans, func(part text.Span) bool { return part.Contains(span) }); i >= 0 {
		return &item.Spans[i]
	}
	return nil
}

// walkOutline visits every declaration with its parent, which at the top is the zero value.
func walkOutline(parent tsserver.NavigationTree, visit func(item, parent tsserver.NavigationTree)) {
	for _, item := range parent.Children {
		visit(item, parent)
		walkOutline(item, visit)
	}
}

func isTypeKind(kind string) bool {
	return kind == "class" || kind == "local class" || kind == "interface" || kind == "type"
}
