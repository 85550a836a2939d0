package native

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
)

// commands are those that the process can serve. All others go to the companion.
var commands = map[string]handler{
	applyActionCommand: applyAction,

	"_typescript.organizeImports":      organizeImportsCommand,
	"typescript.organizeImports":       organizeImportsCommand,
	"TSBGoToSourceDefinition":          sourceDefinitionLinks,
	"_typescript.goToSourceDefinition": sourceDefinitionLocations,
	"typescript.goToSourceDefinition":  sourceDefinitionLocations,
	"TSBFileReferences":                fileReferences,
	"typescript.findAllFileReferences": fileReferences,
}

func init() {
	for _, source := range sourceActions {
		commands[source.command] = returningEdit(source)
	}
	for _, language := range []string{"typescript", "javascript"} {
		commands[language+".sortImports"] = applyingEdit(sortImports)
		commands[language+".removeUnusedImports"] = applyingEdit(removeUnusedImports)
		commands[language+".goToProjectConfig"] = goToProjectConfig
		commands[language+".reloadProjects"] = reloadProjects
	}
}

// needFile checks the argument, or member, in which the front end has looked for the document.
func (r *request) needFile(name string) error {
	what := r.Method + ": " + name
	if r.Command != "" {
		what = fmt.Sprintf("%s: argument 1 (%s)", r.Command, name)
		if err := r.Argument(0, name, new(jsontext.Value)); err != nil {
			return err
		}
	}
	switch {
	case r.Document == nil:
		return engine.InvalidParams("%s is not the URI or absolute path of a file that is open or can be read", what)
	case r.Document.ScriptLanguage() == "":
		return engine.InvalidParams("%s: %s is not a TypeScript or JavaScript file", what, r.Document.URI)
	}
	return nil
}

// returningEdit makes a command in ts-bridge's manner: the editor applies the result.
func returningEdit(source *sourceAction) handler {
	return func(ctx context.Context, r *request) (any, error) {
		if err := r.needFile("file"); err != nil {
			return nil, err
		}
		files, err := source.edits(ctx, r, source.kind)
		if errors.Is(err, errNeedsCompanion) {
			asked := *r.Request
			asked.Command, asked.Arguments = source.command, []jsontext.Value{engine.Encode(r.Document.URI)}
			return r.engine.companion.serve(ctx, &asked)
		} else if err != nil {
			return nil, err
		}
		return r.plainEdit(files)
	}
}

// applyingEdit makes a command in vtsls's manner: it sends workspace/applyEdit.
func applyingEdit(source *sourceAction) handler {
	return func(ctx context.Context, r *request) (any, error) {
		var edit plainEdit
		result, err := returningEdit(source)(ctx, r)
		if err == nil {
			err = engine.Convert(result, &edit)
		}
		if err != nil || len(edit.Changes) == 0 {
			return nil, err
		}
		return nil, r.Editor.ApplyEdit(ctx, source.title, *edit.typed())
	}
}

func organizeMode(mode string) (*sourceAction, error) {
	if source := map[string]*sourceAction{"All": organizeImports, "SortAndCombine": sortImports, "RemoveUnused": removeUnusedImports}[cmp.Or(mode, "All")]; source != nil {
		return source, nil
	}
	return nil, engine.InvalidParams("mode must be All, SortAndCombine or RemoveUnused, not %q", mode)
}

type organizeOptions struct {
	Mode     string `json:"mode"`
	SortOnly bool   `json:"skipDestructiveCodeActions"`
}

func organizeImportsCommand(ctx context.Context, r *request) (any, error) {
	var options organizeOptions
	if len(r.Arguments) > 1 && r.Arguments[1].Kind() != 'n' {
		if err := r.Argument(1, "options", &options); err != nil {
			return nil, err
		}
	}
	if options.SortOnly && options.Mode == "" {
		return applyingEdit(sortImports)(ctx, r)
	}
	source, err := organizeMode(options.Mode)
	if err != nil {
		return nil, engine.InvalidParams("%s: argument 2 (options): %v", r.Command, err)
	}
	return applyingEdit(source)(ctx, r)
}

func organizeImportsMethod(ctx context.Context, r *request) (any, error) {
	var options organizeOptions
	if err := engine.Decode(r.Params, &options); err != nil {
		return nil, err
	}
	source, err := organizeMode(options.Mode)
	if err != nil {
		return nil, err
	}
	return returningEdit(source)(ctx, r)
}

// sourceDefinitionLinks takes ts-bridge's [{textDocument, position}].
func sourceDefinitionLinks(ctx context.Context, r *request) (any, error) {
	var site documentParams
	if err := cmp.Or(r.Argument(0, "{textDocument, position}", &site), r.needFile("textDocument")); err != nil {
		return nil, err
	}
	if site.Position == nil {
		return nil, engine.InvalidParams("%s: argument 1: position is missing", r.Command)
	}
	return r.ask(ctx, sourceDefinitionMethod, at(r.Document, r.Document.Offset(*site.Position)))
}

// sourceDefinitionLocations takes the other tools' [uri, position].
func sourceDefinitionLocations(ctx context.Context, r *request) (any, error) {
	var position lsp.Position
	if err := cmp.Or(r.needFile("uri"), r.Argument(1, "position", &position)); err != nil {
		return nil, err
	}
	return withoutLinks(r.ask(ctx, sourceDefinitionMethod, at(r.Document, r.Document.Offset(position))))
}

func fileReferences(ctx context.Context, r *request) (any, error) {
	if err := r.needFile("uri"); err != nil {
		return nil, err
	}
	return r.fileReferences(ctx)
}

func goToProjectConfig(ctx context.Context, r *request) (any, error) {
	if err := r.needFile("uri"); err != nil {
		return nil, err
	}
	config, err := r.configPath(ctx)
	switch {
	case err != nil:
	case config == "":
		r.Editor.Show(lsp.MessageTypeInfo, fmt.Sprintf("No tsconfig.json or jsconfig.json includes %s.", r.Document.URI))
	case !r.client().ShowDocument:
		r.Editor.Show(lsp.MessageTypeInfo, "The project's configuration is "+config)
	default:
		_, err = r.Editor.Call(ctx, "window/showDocument", struct {
			identifier
			TakeFocus bool `json:"takeFocus"`
		}{identifier{r.View.URI(text.CleanPath(config))}, true})
	}
	return nil, err
}

// reloadProjects restarts: the process has no other way to read all afresh, and is quick to start.
func reloadProjects(_ context.Context, r *request) (any, error) {
	r.engine.Restart(engine.SemanticProcess)
	r.engine.server.events.Changed()
	return nil, nil
}
