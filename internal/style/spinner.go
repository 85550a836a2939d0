package style

import (
	"io"
	"time"

	"github.com/briandowns/spinner"

	"github.com/tsferry/tsferry/internal/proc"
)

// Spinner shows on a terminal that work goes on. Anywhere else it shows nothing.
type Spinner struct{ spinner *spinner.Spinner }

// Spin starts a spinner with a label.
func Spin(w io.Writer, env proc.Env, label string) Spinner {
	file := terminal(w, env)
	if file == nil {
		return Spinner{}
	}
	const dots = 14
	s := spinner.New(spinner.CharSets[dots], 100*time.Millisecond,
		spinner.WithWriterFile(file), spinner.WithSuffix(" "+label), spinner.WithHiddenCursor(false))
	s.Start()
	return Spinner{s}
}

// Label replaces the label.
func (s Spinner) Label(label string) {
	if s.spinner != nil {
		s.spinner.Lock()
		defer s.spinner.Unlock()
		s.spinner.Suffix = " " + Printable(label)
	}
}

// Stop erases the spinner.
func (s Spinner) Stop() {
	if s.spinner != nil {
		s.spinner.Stop()
	}
}
