package watch

import (
	"fmt"
	"io"
	"strings"

	"github.com/tsferry/tsferry/internal/style"
	"github.com/tsferry/tsferry/provider/tsc"
)

var clearing = strings.NewReplacer("\x1bc", "", "\x1b[2J", "", "\x1b[3J", "", "\x1b[H", "")

const divider = "----------------------"

// show passes on a line of the compiler's output.
func (o *Options) show(out io.Writer, paint style.Palette, raw string, line tsc.Line) {
	if o.silent || line.Kind == tsc.Emitted && o.signalEmitted && !o.listEmitted {
		return
	}
	body := clearing.Replace(raw)
	switch {
	case o.noClear && !o.noColors && line.Kind == tsc.BuildStarted:
		fmt.Fprintf(out, "\n%s\n", paint.Dim(divider))
	case !o.noClear && !o.events:
		fmt.Fprint(out, strings.TrimSuffix(raw, body))
	}
	body = strings.TrimRight(body, "\r\n")
	switch {
	case o.noColors || body != line.Text: // the compiler has coloured it
	case line.Kind == tsc.Finding, line.Failed:
		body = paint.Red(body)
	case line.Kind == tsc.BuildEnded:
		body = paint.Green(body)
	}
	fmt.Fprintln(out, body)
}
