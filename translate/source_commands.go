package translate

import (
	"cmp"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
)

var organizeModes = map[string]*sourceAction{organizeAll: organizeImports, organizeSort: sortImports, organizeRemove: removeUnusedImports}

const organizeModeNames = organizeAll + ", " + organizeSort + " or " + organizeRemove

// returningEdit makes a command in ts-bridge's manner: the editor applies the result.
func returningEdit(action *sourceAction) translator {
	return func(c *call) (any, error) {
		if err := c.fileArgument(0, "file"); err != nil {
			return nil, err
		}
		return c.plainEdit(action.run(c))
	}
}

// applyingEdit makes a command in vtsls's manner: it sends workspace/applyEdit.
func applyingEdit(action *sourceAction) translator {
	return func(c *call) (any, error) {
		if err := c.fileArgument(0, "file"); err != nil {
			return nil, err
		}
		result, err := action.run(c)
		if err != nil {
			return nil, err
		}
		return nil, c.applyOutcome(action.title, result)
	}
}

// plainEdit has `changes` even when empty, and whatever the editor declares, since scripts read that member.
func (c *call) plainEdit(result outcome, err error) (any, error) {
	switch {
	case err != nil:
		return nil, err
	case len(mergeByFile(result.Changes)) == 0:
		return jsontext.Value(`{"changes":{}}`), nil
	}
	return c.editInForm(result.Changes, false)
}

func organizeImportsCommand(c *call) (any, error) {
	var options struct {
		Mode     string `json:"mode"`
		SortOnly bool   `json:"skipDestructiveCodeActions"`
	}
	if len(c.Arguments) > 1 && c.Arguments[1].Kind() != 'n' {
		if err := c.Argument(1, "options", &options); err != nil {
			return nil, err
		}
	}
	if options.SortOnly {
		options.Mode = cmp.Or(options.Mode, organizeSort)
	}
	action := organizeModes[cmp.Or(options.Mode, organizeAll)]
	if action == nil {
		return nil, c.badArgument(1, "options", "mode must be %s, not %q", organizeModeNames, options.Mode)
	}
	return applyingEdit(action)(c)
}

type organizeImportsParams struct {
	File string `json:"file"`
	Mode string `json:"mode"`
}

func organizeImportsMethod(c *call, params organizeImportsParams) (any, error) {
	if fault := c.documentFault(engine.Encode(params.File)); fault != "" {
		return nil, engine.InvalidParams("file: %s", fault)
	}
	action := organizeModes[cmp.Or(params.Mode, organizeAll)]
	if action == nil {
		return nil, engine.InvalidParams("mode must be %s, not %q", organizeModeNames, params.Mode)
	}
	return c.plainEdit(action.run(c))
}
