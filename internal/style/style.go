// Package style dresses text for a person at a terminal. It never sends an
// escape sequence anywhere else, nor lets one through from a user's file.
package style

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"golang.org/x/term"

	"github.com/tsferry/tsferry/internal/proc"
)

// Palette colours text. The zero value leaves it as it is.
type Palette struct{ on bool }

// For returns the palette that suits w, honouring NO_COLOR and FORCE_COLOR.
func For(w io.Writer, env proc.Env) Palette {
	if force := env.Get("FORCE_COLOR"); force != "" || env.Get("NO_COLOR") != "" {
		return Palette{env.Get("NO_COLOR") == "" && force != "0" && force != "false"}
	}
	return Palette{terminal(w, env) != nil}
}

// terminal returns w if it is a terminal that takes escape sequences.
func terminal(w io.Writer, env proc.Env) *os.File {
	if file, ok := w.(*os.File); ok && env.Get("TERM") != "dumb" && term.IsTerminal(int(file.Fd())) {
		return file
	}
	return nil
}

func (p Palette) paint(code, s string) string {
	if !p.on || s == "" {
		return s
	}
	return "\x1b[" + code + "m" + s + "\x1b[0m"
}

// Bold is for headings.
func (p Palette) Bold(s string) string { return p.paint("1", s) }

// Dim is for what matters least.
func (p Palette) Dim(s string) string { return p.paint("2", s) }

// Red is for errors.
func (p Palette) Red(s string) string { return p.paint("31", s) }

// Green is for success.
func (p Palette) Green(s string) string { return p.paint("32", s) }

// Yellow is for warnings.
func (p Palette) Yellow(s string) string { return p.paint("33", s) }

// Cyan is for paths.
func (p Palette) Cyan(s string) string { return p.paint("36", s) }

// Printable replaces the control characters in s, which a terminal would obey.
// Line feeds stay.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// Count gives a number with its noun, such as "1 error" or "2 errors".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
