package doctor

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/style"
	"github.com/tsferry/tsferry/provider"
	"github.com/tsferry/tsferry/provider/tools"
)

// WriteJSON writes the whole report.
func (r *Report) WriteJSON(w io.Writer) error {
	return json.MarshalEncode(jsontext.NewEncoder(w, jsontext.WithIndent("  "), jsontext.AllowInvalidUTF8(true)), r)
}

// page lays out rows of a mark, a label and a value of any number of lines.
type page struct {
	*bufio.Writer
	style.Palette
	root string
}

// WriteText writes the report for a person.
func (r *Report) WriteText(w io.Writer, paint style.Palette) error {
	p := page{bufio.NewWriter(w), paint, r.Root}
	fmt.Fprintf(p, "%s %s\n\n", p.Bold("tsferry "+r.Version), p.Dim("("+r.Platform+")"))
	p.setup(r)
	if r.Session != nil {
		p.session(r.Session)
	}
	if len(r.Warnings) > 0 {
		fmt.Fprintf(p, "\n%s\n", p.Bold("Warnings"))
	}
	for _, warning := range r.Warnings {
		fmt.Fprintf(p, "  %s %s\n", p.Yellow("!"), indent(style.Printable(warning), 4))
	}
	switch {
	case !r.OK:
		fmt.Fprintf(p, "\n%s %s\n", p.Red("The server does not work here:"), style.Printable(r.Failure))
	case len(r.Session.Diagnostics.Errors) > 0 && !r.Session.Sample && r.Project != "":
		fmt.Fprintf(p, "\n%s `tsferry check` lists the errors of the whole project.\n", p.Green("The server works."))
	default:
		fmt.Fprintf(p, "\n%s\n", p.Green("The server works."))
	}
	return p.Flush()
}

func (p page) row(mark, label string, lines ...string) {
	const width = 11
	fmt.Fprintf(p, "  %s %-*s %s\n", mark, width, label, indent(strings.TrimRight(strings.Join(lines, "\n"), "\n"), width+5))
}

func indent(s string, columns int) string {
	return strings.ReplaceAll(s, "\n", "\n"+strings.Repeat(" ", columns))
}

func (p page) good() string { return p.Green("✓") }

func (p page) bad() string { return p.Red("✗") }

// path is short for a file of the workspace, and whole for any other.
func (p page) path(path string) string {
	if path != p.root && project.Within(path, p.root) {
		path = project.Relative(p.root, path)
	}
	return style.Printable(path)
}

var sourceWords = map[string]string{
	provider.SourceWorkspace: "the project's own",
	provider.SourceSetting:   "chosen by a setting",
	provider.SourceBundled:   "the fallback",
}

func (p page) setup(r *Report) {
	fmt.Fprintln(p, p.Bold("Set-up"))
	p.row(" ", "Workspace", p.path(r.Root))
	if r.Project != "" {
		p.row(" ", "Project", p.path(r.Project))
	} else {
		p.row(" ", "Project", "no tsconfig.json or jsconfig.json, so TypeScript infers one")
	}
	switch {
	case r.Node.Error == "":
		p.row(p.good(), "Node", r.Node.Version+" "+p.Dim("("+p.path(r.Node.Path)+")"))
	case r.Engine == config.EngineNative:
		p.row(" ", "Node", "none usable, which TypeScript 7 does not need")
	default:
		p.row(p.bad(), "Node", style.Printable(r.Node.Error))
	}
	if ts := r.TypeScript; ts.Error == "" {
		p.row(p.good(), "TypeScript", style.Printable(ts.Version)+", "+sourceWords[ts.Source]+" "+p.Dim("("+p.path(ts.Path)+")"))
	} else {
		p.row(p.bad(), "TypeScript", "none that can run")
	}
	switch {
	case r.Engine == config.EngineNative:
		p.row(" ", "Engine", "native: TypeScript 7's own server")
	case r.Engine != "" && r.Settings.TSServer.SeparateSyntaxServer:
		p.row(" ", "Engine", "tsserver: one process for syntax, one for types")
	case r.Engine != "":
		p.row(" ", "Engine", "tsserver: one process")
	}
	p.tools(r.Tools)
	p.settings(r)
}

func (p page) tools(sources []tools.Status) {
	if len(sources) == 0 {
		p.row(" ", "Tools", "no linter or formatter is configured")
	}
	for _, source := range sources {
		title := style.Printable(source.Name + ": " + strings.ReplaceAll(strings.Join(source.Methods, ", "), "_", " "))
		switch {
		case source.Problem != "":
			p.row(p.bad(), "Tool", title, "cannot run: "+style.Printable(source.Problem))
		case source.Program != "":
			p.row(p.good(), "Tool", title+" "+p.Dim("("+p.path(source.Program)+")"))
		default:
			p.row(p.good(), "Tool", title)
		}
	}
}

// settings shows only those that differ from the defaults.
func (p page) settings(r *Report) {
	lines := []string{"the defaults"}
	for i, path := range r.SettingsFiles {
		lines[0] += []string{", then ", " and "}[min(i, 1)] + p.path(path)
	}
	defaults, current := flatten(config.Default()), flatten(r.Settings)
	for _, key := range slices.Sorted(maps.Keys(current)) {
		if current[key] != defaults[key] {
			value := fmt.Sprintf("%.100s", current[key])
			if value != current[key] {
				value += "…"
			}
			lines = append(lines, style.Printable(key+": "+value))
		}
	}
	p.row(" ", "Settings", lines...)
}

// flatten returns each setting's JSON under its dotted key.
func flatten(settings *config.Settings) map[string]string {
	flat := map[string]string{}
	var add func(key string, value jsontext.Value)
	add = func(key string, value jsontext.Value) {
		var members map[string]jsontext.Value
		if value.Kind() != '{' || json.Unmarshal(value, &members) != nil {
			flat[key] = string(value)
		}
		for name, member := range members {
			add(strings.TrimPrefix(key+"."+name, "."), member)
		}
	}
	add("", engine.Encode(settings))
	return flat
}
