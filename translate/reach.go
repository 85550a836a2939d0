package translate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/monorepo"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/moves"
	"github.com/tsferry/tsferry/tsserver"
)

const (
	maxLooseFiles = 5000
	// quietLoading is how long loading may take before it shows as progress.
	quietLoading = 100 * time.Millisecond
)

// reach is a call that loads projects beside those of the open files.
type reach struct {
	*call
	workspace *monorepo.Search
	loaded    []*loadedProject
	loose     []string
	skipped   map[*monorepo.Project]bool
	// gaps say why the answer may be partial.
	gaps     []string
	reloaded bool
}

type loadedProject struct {
	// source is nil for the project of the loose files.
	source *monorepo.Project
	name   string
	files  map[string]bool
}

// place is where to ask, and in which project.
type place struct {
	tsserver.LocationArgs
	Project string `json:"projectFileName,omitzero"`
}

func (c *call) newReach() (*reach, error) {
	// For lists of symbols and files, each folder's own engine is asked.
	var others []string
	if c.Editor != nil && c.Method != "workspace/symbol" {
		for _, view := range c.Editor.Views() {
			if _, isFolder := c.View.Names.FolderOf(view.Root); isFolder && view.Root != c.View.Root {
				others = append(others, view.Root)
			}
		}
	}
	workspace, err := monorepo.Find(c.ctx, c.View.Root, moves.Extensions(c.View.Settings), others...)
	if err != nil {
		return nil, err
	}
	r := &reach{call: c, workspace: &monorepo.Search{Workspace: workspace, Unsaved: c.View.All}, skipped: map[*monorepo.Project]bool{}}
	if workspace.Truncated {
		r.gap("%s holds more than %d files and folders, and the rest were not searched for projects", workspace.Top, monorepo.MaxEntries)
	}
	return r, nil
}

func (r *reach) gap(format string, args ...any) {
	if gap := fmt.Sprintf(format, args...); !slices.Contains(r.gaps, gap) {
		r.gaps = append(r.gaps, gap)
	}
}

func (r *reach) relative(path string) string { return project.Relative(r.workspace.Top, path) }

// warn tells of the gaps: each time for what the user asked, once for what an editor asks by itself.
func (r *reach) warn() {
	const mostGaps = 3
	gaps := r.gaps[:min(len(r.gaps), mostGaps)]
	if len(r.skipped) > 0 {
		limit := r.View.Settings.Workspace.MaxProjects
		gaps = slices.Concat([]string{fmt.Sprintf("it needs %d projects, and tsferry.workspace.max_projects is %d", limit+len(r.skipped), limit)}, gaps)
	}
	switch message := "The answer may be partial: " + strings.Join(gaps, "; ") + "."; {
	case len(gaps) == 0 || r.ctx.Err() != nil:
	case r.Editor == nil:
		r.engine.events.Message(lsp.MessageTypeWarning, message)
	case r.Method == "workspace/symbol" || r.Method == "codeLens/resolve":
		r.Editor.ShowOnce(lsp.MessageTypeWarning, message)
	default:
		r.Editor.Show(lsp.MessageTypeWarning, message)
	}
}

// isAtHand reports that tsserver needs nothing but the project of the request's own document.
func (r *reach) isAtHand(wanted monorepo.Reach) bool {
	return r.Document != nil && len(r.loaded)+len(wanted.Loose) == 0 &&
		(len(wanted.Projects) == 0 || len(wanted.Projects) == 1 && wanted.Projects[0] == r.workspace.Owner(r.Document.Path))
}

// load takes one project at a time, so that a cancellation need not wait for all.
func (r *reach) load(wanted monorepo.Reach) (grew bool, err error) {
	if r.isAtHand(wanted) {
		return false, nil
	}
	var progress engine.Progress
	started := time.Now()
	for i, p := range wanted.Projects {
		if r.projectOf(p) != nil {
			continue
		}
		if r.configured() >= r.View.Settings.Workspace.MaxProjects {
			r.skipped[p] = true
			continue
		}
		if progress == nil && r.Editor != nil && time.Since(started) > quietLoading {
			progress = r.Editor.Progress("Loading projects")
			defer progress.End()
		}
		if progress != nil {
			progress.Report(fmt.Sprintf("%s (%d of %d)", r.relative(p.Config), i+1, len(wanted.Projects)), 100*i/len(wanted.Projects))
		}
		if err := r.loadProject(p); err != nil {
			return false, err
		}
		grew = true
	}
	loose := slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.loose, wanted.Loose))))
	if len(loose) > maxLooseFiles {
		r.gap("more than %d files are in no tsconfig.json or jsconfig.json", maxLooseFiles)
		loose = loose[:maxLooseFiles]
	}
	if len(loose) > len(r.loose) {
		if progress != nil {
			progress.Report("files in no project", -1)
		}
		return true, r.loadLoose(loose)
	}
	return grew, nil
}

func (r *reach) projectOf(source *monorepo.Project) *loadedProject {
	if i := slices.IndexFunc(r.loaded, func(p *loadedProject) bool { return p.source == source }); i >= 0 {
		return r.loaded[i]
	}
	return nil
}

func (r *reach) configured() int {
	if r.projectOf(nil) != nil {
		return len(r.loaded) - 1
	}
	return len(r.loaded)
}

// loadProject reaches a config such as tsconfig.app.json, which tsserver takes by no command, by opening
// one of its files. The project then stays for as long as the pinned config that references it.
func (r *reach) loadProject(p *monorepo.Project) error {
	state := *r.state
	if !slices.Contains(state.Projects, p.Entry) {
		state.Projects = append(slices.Clip(state.Projects), p.Entry)
	}
	r.state = &state
	if standard := text.CleanPath(project.ConfigIn(p.Dir())); standard == p.Config && p.Entry != p.Config {
		state.Projects = append(slices.Clip(state.Projects), p.Config)
	} else if sample, err := r.document(p.Sample); err == nil && standard != p.Config {
		r.open(asFiles([]*text.Document{sample})[0])
	}
	return r.note(&loadedProject{source: p}, tsserver.ProjectInfoArgs{File: p.Sample, ProjectFileName: p.Config})
}

func (r *reach) loadLoose(files []string) error {
	r.loose, r.loaded = files, slices.DeleteFunc(r.loaded, func(p *loadedProject) bool { return p.source == nil })
	r.open(tsserver.File{Path: monorepo.LooseAnchor, Text: text.New(monorepo.AnchorText(files)), Kind: "JS"})
	return r.note(&loadedProject{}, tsserver.ProjectInfoArgs{File: monorepo.LooseAnchor})
}

// open holds a file open for the rest of this call. The state is copied, as a cancelled command may still read it.
func (r *reach) open(file tsserver.File) {
	state := *r.state
	same := func(other tsserver.File) bool { return other.Path == file.Path }
	state.Files = append(slices.DeleteFunc(slices.Clone(state.Files), same), file)
	state.Neighbours = slices.DeleteFunc(slices.Clone(state.Neighbours), same)
	r.state = &state
}

// note asks for a project's files, which is also what makes tsserver load it.
func (r *reach) note(loaded *loadedProject, arguments tsserver.ProjectInfoArgs) error {
	arguments.NeedFileNameList = true
	info, err := ask[struct {
		tsserver.ProjectInfo
		Disabled bool `json:"languageServiceDisabled"`
	}](r.call, "projectInfo", arguments)
	if _, refused := errors.AsType[*tsserver.CommandError](err); err != nil && !refused {
		return err
	}
	loaded.name, loaded.files = info.ConfigFileName, make(map[string]bool, len(info.FileNames))
	for _, file := range info.FileNames {
		loaded.files[text.CleanPath(file)] = true
	}
	if err == nil && !info.Disabled && loaded.source != nil && !r.reloaded && r.workspace.Lags(loaded.source, loaded.files) {
		if err := r.reload(); err != nil {
			return err
		}
		return r.note(loaded, arguments)
	}
	r.loaded = append(r.loaded, loaded)
	switch name := r.relative(cmp.Or(arguments.ProjectFileName, r.workspace.Top)); {
	case err != nil || loaded.source != nil && !strings.EqualFold(loaded.name, loaded.source.Config):
		r.gap("TypeScript did not load %s", name)
	case info.Disabled:
		r.gap("%s is over TypeScript's size limit for JavaScript", name)
	}
	return nil
}

// reload makes tsserver see the disk as it is. Its watchers report late, and a move in parts.
func (r *reach) reload() (err error) {
	switch r.reloaded = true; {
	case !r.engine.pair.Warm():
	case r.since(5, 6):
		_, err = ask[struct{}](r.call, "reloadProjects", nil)
	default:
		// The command passes over projects that have no open file.
		r.engine.pair.Restart(false, true)
	}
	return err
}

// cover loads what can depend on the files.
func (r *reach) cover(files []string, wanted func(source string) bool) (grew bool, err error) {
	dependents, err := r.workspace.Dependents(r.ctx, files, wanted)
	if err != nil {
		return false, err
	}
	for _, file := range dependents.Unresolved {
		r.gap("%s imports by an alias that TypeScript does not follow, as no tsconfig.json or jsconfig.json includes that file", r.relative(file))
	}
	return r.load(dependents)
}

func filesOf(spans []tsserver.FileSpan) (files []string) {
	seen := map[string]bool{}
	for _, span := range spans {
		if !seen[span.File] {
			seen[span.File] = true
			files = append(files, text.CleanPath(span.File))
		}
	}
	return files
}

func withoutAnchor(spans []tsserver.FileSpan) []tsserver.FileSpan {
	return slices.DeleteFunc(spans, func(span tsserver.FileSpan) bool { return strings.HasSuffix(span.File, monorepo.LooseAnchor) })
}

// spanText is "" for a file that cannot be read.
func (f *files) spanText(span tsserver.FileSpan) string {
	document, err := f.document(span.File)
	if err != nil {
		return ""
	}
	start := document.LocationOffset(span.Start)
	return document.String()[start:max(start, document.LocationOffset(span.End))]
}
