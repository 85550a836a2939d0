package daemon

import (
	"fmt"
	"strings"
	"time"

	"github.com/tsferry/tsferry/internal/style"
	"github.com/tsferry/tsferry/protocol"
)

// Status describes one daemon.
type Status struct {
	Pid       int                      `json:"pid"`
	Version   string                   `json:"version"`
	Started   int64                    `json:"started_epoch_seconds"`
	Addresses []string                 `json:"addresses"`
	Editors   int                      `json:"editors"`
	Projects  []protocol.ProjectStatus `json:"projects"`
}

// Describe writes the status for a person.
func (s Status) Describe(now time.Time) string {
	since := func(epoch int64) time.Duration { return time.Duration(now.Unix()-epoch) * time.Second }
	var b strings.Builder
	fmt.Fprintf(&b, "Daemon %d: tsferry %s, up %v, %s, %s\n", s.Pid, s.Version, since(s.Started),
		style.Count(s.Editors, "editor"), style.Count(len(s.Projects), "project"))
	for _, address := range s.Addresses {
		fmt.Fprintf(&b, "  listening on %s\n", address)
	}
	for _, project := range s.Projects {
		use := style.Count(project.SessionCount, "editor")
		if project.SessionCount == 0 {
			use = fmt.Sprintf("warm, idle for %v", since(project.LastUsed))
		}
		if pid := project.TSServer.SemanticPid; pid != nil {
			use += fmt.Sprintf(", semantic process %d", *pid)
		}
		if pid := project.TSServer.SyntaxPid; pid != nil {
			use += fmt.Sprintf(", syntax process %d", *pid)
		}
		fmt.Fprintf(&b, "  %s: %s\n", project.Root, use)
	}
	return style.Printable(b.String())
}
