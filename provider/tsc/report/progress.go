package report

import (
	"fmt"
	"strings"

	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/provider/tsc"
)

// Activity says in a few words what a check in dir is doing.
func Activity(dir string, p tsc.Progress) string {
	names := make([]string, len(p.Running))
	for i, config := range p.Running {
		names[i] = project.Relative(dir, config)
	}
	if p.Total == 1 {
		return strings.Join(names, ", ")
	}
	return strings.TrimSpace(fmt.Sprintf("[%d/%d] %s", p.Done, p.Total, strings.Join(names, ", ")))
}
