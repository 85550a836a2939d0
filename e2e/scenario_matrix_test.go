package e2e

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

// A cell is one way of running a scenario.
type cell struct {
	name       string
	typescript editor.TypeScript
	client     string
	shared     bool
}

// groupVersions lists the compilers of the groups that run on more than 6.0.
var groupVersions = map[string][]editor.TypeScript{
	"everyday": {editor.TS60, editor.TS40, editor.TS59, editor.TS7},
	"faults":   {editor.TS60, editor.TS7},
}

func (f *scenarioFile) cells(group string) (cells []cell) {
	versions := f.versions
	if versions == nil {
		versions = groupVersions[group]
	}
	if versions == nil {
		versions = []editor.TypeScript{editor.TS60}
	}
	for _, version := range versions {
		cells = append(cells, cell{name: "ts-" + string(version), typescript: version, client: f.client})
	}
	usual := versions[0]
	if slices.Contains(versions, editor.TS60) {
		usual = editor.TS60
	}
	if !f.directOnly {
		cells = append(cells, cell{name: "shared", typescript: usual, client: f.client, shared: true})
	}
	if group == "everyday" {
		for _, client := range editor.Clients() {
			cells = append(cells, cell{name: client, typescript: usual, client: client})
		}
	}
	return cells
}

// TestScenarios has the subtests GROUP/FILE/CELL.
func TestScenarios(t *testing.T) {
	t.Parallel()
	paths, _ := filepath.Glob(filepath.Join("testdata", "scenarios", "*", "*.txtar"))
	if len(paths) == 0 {
		t.Fatal("no scenarios found")
	}
	for _, path := range paths {
		group := filepath.Base(filepath.Dir(path))
		t.Run(group+"/"+strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			file, err := parseScenario(path)
			if err != nil {
				t.Fatal(err)
			}
			for _, c := range file.cells(group) {
				t.Run(c.name, func(t *testing.T) {
					t.Parallel()
					runScenario(t, file, c)
				})
			}
		})
	}
}
