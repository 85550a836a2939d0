package native

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/complete"
	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/internal/tokens"
	"github.com/tsferry/tsferry/moves"
)

// coverage works out which projects an answer needs. The process searches only
// those that it has loaded, and by itself loads only those with an open file.
type coverage struct {
	*request
	workspace *monorepo.Search
	reach     monorepo.Reach
	// gaps say why the answer may be partial.
	overLimit string
	gaps      []string
}

// cover sets the request's load to what choose includes, and warns of any gap.
func (r *request) cover(ctx context.Context, choose func(*coverage) error) error {
	// For symbols, each workspace folder's own engine is asked.
	var others []string
	for _, view := range r.Editor.Views() {
		if _, isFolder := r.View.Names.FolderOf(view.Root); isFolder && view.Root != r.View.Root && r.Method != "workspace/symbol" {
			others = append(others, view.Root)
		}
	}
	workspace, err := monorepo.Find(ctx, r.View.Root, nil, others...)
	if err != nil {
		return err
	}
	c := &coverage{request: r, workspace: &monorepo.Search{Workspace: workspace, Unsaved: r.View.All}}
	if workspace.Truncated {
		c.gaps = append(c.gaps, fmt.Sprintf("%s holds more than %d files and folders", workspace.Top, monorepo.MaxEntries))
	}
	if err := choose(c); err != nil {
		return err
	}
	if c.overLimit != "" {
		c.gaps = append(c.gaps, c.overLimit)
	}
	switch {
	case c.gaps == nil:
	case r.Method == "workspace/symbol" || r.Method == "codeLens/resolve":
		r.Editor.ShowOnce(lsp.MessageTypeWarning, partialWarning(c.gaps...)) // Editors ask for these by themselves.
	default:
		r.Editor.Show(lsp.MessageTypeWarning, partialWarning(c.gaps...))
	}
	return nil
}

func partialWarning(gaps ...string) string {
	return "The answer may be partial: " + strings.Join(gaps, "; ") + "."
}

func withinLimit(projects []*monorepo.Project, view *engine.View) (kept []*monorepo.Project, gap string) {
	limit := view.Settings.Workspace.MaxProjects
	if len(projects) <= limit {
		return projects, ""
	}
	return projects[:limit], fmt.Sprintf("it needs %d projects, and tsferry.workspace.max_projects is %d", len(projects), limit)
}

// include reports whether it adds anything to load.
func (c *coverage) include(more monorepo.Reach) (grew bool) {
	for _, p := range more.Projects {
		if !slices.Contains(c.reach.Projects, p) {
			c.reach.Projects = append(c.reach.Projects, p)
		}
	}
	for _, file := range more.Unresolved {
		gap := project.Relative(c.workspace.Top, file) + " imports by an alias that TypeScript does not follow, as no tsconfig.json or jsconfig.json includes that file"
		if !slices.Contains(c.gaps, gap) {
			c.gaps = append(c.gaps, gap)
		}
	}
	loose := slices.Compact(slices.Sorted(slices.Values(slices.Concat(c.reach.Loose, more.Loose))))
	grew, c.reach.Loose = len(loose) > len(c.reach.Loose), loose

	var projects []*monorepo.Project
	projects, c.overLimit = withinLimit(c.reach.Projects, c.View)
	var load []string
	for _, p := range projects {
		if c.Document == nil || p != c.workspace.Owner(c.Document.Path) {
			load = append(load, p.Sample)
			c.engine.disk.alsoWatch(p.Dir())
		}
	}
	if len(loose) > 0 {
		load = append(load, monorepo.LooseAnchor)
		c.anchor(loose)
	}
	grew, c.load = grew || len(load) > len(c.load), load
	return grew
}

func (c *coverage) anchor(loose []string) {
	anchor := c.View.NewDocument(monorepo.LooseAnchor, monorepo.AnchorText(loose))
	anchor.URI = "untitled:loose-files"
	extended := *c.Request
	extended.View = c.View.With(anchor)
	c.Request = &extended
}

func anySource(string) bool { return true }

func (r *request) coverEverything(ctx context.Context) error {
	return r.cover(ctx, func(c *coverage) error {
		c.include(c.workspace.Everything(r.View.Root, anySource))
		return nil
	})
}

func (r *request) coverImportersOf(ctx context.Context, list []moves.Move) error {
	return r.cover(ctx, func(c *coverage) error {
		var files []string
		for _, move := range list {
			files = append(files, move.Old, move.New)
			for _, present := range []string{move.Old, move.New} {
				for _, file := range c.workspace.SourcesIn(present) {
					files = append(files, file, move.Old+file[len(present):])
				}
			}
		}
		dependents, err := c.workspace.Dependents(ctx, files, anySource)
		c.include(dependents)
		return err
	})
}

// coverUsersOf follows a symbol's references until they lead to no further project.
func (r *request) coverUsersOf(ctx context.Context, place documentParams) error {
	content, offset := r.Document.String(), r.Document.OffsetOf(*place.Position, text.UTF16)
	word := content[complete.WordStart(content, offset):complete.WordEnd(content, offset)]
	mentions := func(source string) bool { return strings.Contains(source, word) }
	return r.cover(ctx, func(c *coverage) error {
		everything, own := c.workspace.Everything(r.View.Root, mentions), c.workspace.Owner(r.Document.Path)
		if len(everything.Loose) == 0 && !slices.ContainsFunc(everything.Projects, func(p *monorepo.Project) bool { return p != own }) {
			return nil
		}
		if local, err := r.isLocal(ctx, place); local || err != nil {
			return err
		}
		params := referenceParams{documentParams: place}
		params.Context.IncludeDeclaration = true
		var files []string
		for grew := true; grew; {
			found, err := decoded[[]location](r.engine.server.ask(ctx, r.query(referencesMethod, params)))
			if err != nil {
				return err
			}
			files = []string{r.Document.Path}
			for _, l := range found {
				files = append(files, processPath(l.URI))
			}
			files = slices.Compact(slices.Sorted(slices.Values(files)))
			dependents, err := c.workspace.Dependents(ctx, files, mentions)
			if err != nil {
				return err
			}
			grew = c.include(dependents)
			if slices.ContainsFunc(files, func(file string) bool { return file[0] != '^' && !c.workspace.Holds(file) }) {
				grew = c.include(c.workspace.Users(mentions)) || grew
			}
		}
		return c.noteBuiltCopies(ctx, files, word)
	})
}

// isLocal spares other projects the search for a name that cannot leave its function.
func (r *request) isLocal(ctx context.Context, place documentParams) (bool, error) {
	offset := r.Document.OffsetOf(*place.Position, text.UTF16)
	content := r.Document.String()
	word := processRange(r.Document, r.Document.Range(complete.WordStart(content, offset), complete.WordEnd(content, offset)))
	found, err := r.tokens(ctx, "textDocument/semanticTokens/range", documentParams{Document: place.Document, Range: &word})
	if err != nil || len(found.Data) != tokenSize {
		return false, err
	}
	kind, local := tokens.Legend.TokenTypes[found.Data[3]], found.Data[4]&(1<<slices.Index(tokens.Legend.TokenModifiers, "local")) != 0
	// A constructor's parameter may be a property too.
	return local || kind == "typeParameter" || kind == "parameter" && !strings.Contains(content, "constructor"), nil
}

var inImport = lazy.Regexp(`\bimport\b[\w\s,${]*$`)

// noteBuiltCopies finds a package that others use through its built .d.ts
// files. Without declaration maps, TypeScript takes those for other symbols.
func (c *coverage) noteBuiltCopies(ctx context.Context, hits []string, word string) error {
	note := func(built string) {
		c.gaps = append(c.gaps, fmt.Sprintf("%s declares %s apart from its source; build that package with declarationMap, or use project references",
			project.Relative(c.workspace.Top, built), word))
	}
	if i := slices.IndexFunc(hits, c.workspace.IsBuilt); i >= 0 {
		note(hits[i])
		return nil
	}
	home, asked := c.workspace.PackageOf(c.Document.Path), map[*monorepo.Project]bool{}
	mention := regexp.MustCompile(`\b` + regexp.QuoteMeta(word) + `\b`)
	for _, file := range c.workspace.PackageImporters(home) {
		owner := c.workspace.Owner(file)
		if word == "" || asked[owner] || slices.Contains(hits, file) || owner == nil || !slices.Contains(c.load, owner.Sample) || c.document(file) == nil {
			continue
		}
		span := mention.FindStringIndex(c.document(file).String())
		if span == nil {
			continue
		}
		asked[owner] = true
		declarations, err := withoutLinks(c.engine.server.ask(ctx, c.query("textDocument/definition", at(c.document(file), span[0]))))
		if err != nil {
			return err
		}
		for _, declaration := range declarations {
			// An import that does not resolve is its own declaration.
			if processPath(declaration.URI) == file && inImport().MatchString(c.document(file).String()[:span[0]]) {
				c.gaps = append(c.gaps, fmt.Sprintf("%s cannot resolve its import of %s; build that package first", project.Relative(c.workspace.Top, file), word))
				return nil
			}
			if built := processPath(declaration.URI); c.workspace.IsBuilt(built) && c.workspace.PackageOf(built) == home {
				note(built)
				return nil
			}
		}
	}
	return nil
}
