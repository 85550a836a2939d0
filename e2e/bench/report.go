package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	startMarker = "<!-- results: written by the benchmark -->"
	endMarker   = "<!-- end of results -->"
	chartFile   = "performance.svg"
)

var markdownSyntax = regexp.MustCompile("[\\\\`*_\\[\\]<>|&#~$]")

func plainText(text string) string {
	return markdownSyntax.ReplaceAllString(strings.Join(strings.Fields(text), " "), `\$0`)
}

// A tally is what the line above the tables says of them.
type tally struct {
	verdicts map[verdict]int
	runs     []int
}

func (r results) markdown() string {
	var body strings.Builder
	count := tally{verdicts: map[verdict]int{}}
	for _, t := range r.tables() {
		body.WriteString(r.table(t, &count))
	}
	if failures := r.failures(); len(failures) > 0 {
		body.WriteString("\n### Failed trials\n\n")
		for _, o := range failures {
			fmt.Fprintf(&body, "- %s\n", plainText(fmt.Sprintf("%s, %s, %s: %s", o.Suite, o.Project, o.Server, o.Failure)))
		}
	}
	return fmt.Sprintf("Measured on %s. %s\n%s", r.Setting, count, body.String())
}

func (t tally) String() string {
	if t.runs == nil {
		return "No trial gave a figure."
	}
	runs := fmt.Sprint(slices.Min(t.runs))
	if most := slices.Max(t.runs); most > slices.Min(t.runs) {
		runs += fmt.Sprint(" to ", most)
	}
	line := fmt.Sprintf("Runs behind each median: %s. Targets: %d met, %d missed", runs, t.verdicts[met], t.verdicts[missed])
	for _, v := range []verdict{failed, unjudged} {
		if t.verdicts[v] > 0 {
			line += fmt.Sprintf(", %d %s", t.verdicts[v], v)
		}
	}
	return line + "."
}

// table leaves out the rows and columns that have no figure.
func (r results) table(t table, count *tally) string {
	has := func(server string, row target) bool { return r.samples(cell{t.project, server, row.measure}) != nil }
	columns := slices.DeleteFunc(slices.Clone(t.servers), func(server string) bool {
		return !slices.ContainsFunc(t.targets, func(row target) bool { return has(server, row) })
	})
	if len(columns) == 0 {
		return ""
	}
	var text strings.Builder
	titles := namesOf(columns, func(server string) string { return serverNamed(server).title })
	fmt.Fprintf(&text, "\n### %s\n\n| Measure | %s | Ratio | At most | Target |\n|---|%s--:|---|---|\n",
		plainText(t.title), strings.Join(titles, " | "), strings.Repeat("--:|", len(columns)))
	for _, row := range t.targets {
		if !slices.ContainsFunc(columns, func(server string) bool { return has(server, row) }) {
			continue
		}
		m := measureNamed(row.measure)
		cells := []string{m.title}
		for _, server := range columns {
			figure := ""
			if samples := r.samples(cell{t.project, server, row.measure}); samples != nil {
				figure, count.runs = m.format(median(samples)), append(count.runs, len(samples))
			}
			cells = append(cells, figure)
		}
		j := r.judge(t.project, t.servers[0], row)
		count.verdicts[j.verdict]++
		fmt.Fprintf(&text, "| %s |\n", strings.Join(append(cells, j.shownRatio(), row.String(), j.shownVerdict()), " | "))
	}
	return text.String()
}

func (j judgement) shownRatio() string {
	if math.IsNaN(j.ratio) {
		return ""
	}
	return fmt.Sprintf("%.2f", j.ratio)
}

func (j judgement) fallsShort() bool { return j.verdict == missed || j.verdict == failed }

func (j judgement) shownVerdict() string {
	if j.fallsShort() {
		return "**" + string(j.verdict) + "**"
	}
	return string(j.verdict)
}

func publish(docs string, r results) error {
	path := filepath.Join(docs, "performance.md")
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	before, rest, _ := strings.Cut(string(page), startMarker)
	_, after, found := strings.Cut(rest, endMarker)
	if !found {
		return fmt.Errorf("%s lacks the lines %s and %s", path, startMarker, endMarker)
	}
	report := r.markdown()
	if chart := r.chart(); chart != "" {
		if err := writeFile(filepath.Join(docs, chartFile), []byte(chart)); err != nil {
			return err
		}
		report = fmt.Sprintf("![%s](%s)\n\n%s", chartTitle, chartFile, report)
	}
	return writeFile(path, []byte(before+startMarker+"\n\n"+report+"\n"+endMarker+after))
}
