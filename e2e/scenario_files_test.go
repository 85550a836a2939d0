package e2e

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/tsferry/tsferry/e2e/editor"
)

// The verbs for the disk, which never start the editor, and for buffers.
func init() {
	registerAction("write FILE TEXT", func(s *scenario, a verbArgs) { s.project.Write(a.text(0), a.text(1)) })
	registerAction("symlink TARGET NAME", func(s *scenario, a verbArgs) { s.project.Symlink(a.text(0), a.text(1)) })
	registerAction("link PACKAGE...", func(s *scenario, a verbArgs) { s.project.Link(a.texts(0)...) })
	registerVerb("mkdir DIR", func(s *scenario, a verbArgs) (any, error) {
		return nil, os.MkdirAll(s.project.Path(a.text(0)), 0o755)
	})
	registerVerb("remove FILE", func(s *scenario, a verbArgs) (any, error) {
		return nil, os.RemoveAll(s.project.Path(a.text(0)))
	})
	registerVerb("move OLD NEW", func(s *scenario, a verbArgs) (any, error) {
		return nil, s.project.Move(a.text(0), a.text(1))
	})
	registerVerb("disk FILE", func(s *scenario, a verbArgs) (any, error) {
		text, err := s.project.Read(a.text(0))
		if os.IsNotExist(err) {
			return editor.JSON("null"), nil
		}
		return text, err
	})
	registerVerb("recode FILE FORM...", recodeVerb)

	registerAction("open FILE...", func(s *scenario, a verbArgs) { s.editor().Open(a.texts(0)...) })
	registerAction("open-as FILE LANGUAGE [TEXT]", func(s *scenario, a verbArgs) {
		if len(a) == 2 {
			s.editor().OpenAs(a.text(0), a.text(1))
		} else {
			s.editor().OpenText(a.text(0), a.text(1), a.text(2))
		}
	})
	registerAction("close FILE...", func(s *scenario, a verbArgs) {
		for _, name := range a.texts(0) {
			s.editor().Close(name)
		}
	})
	registerAction("save FILE...", func(s *scenario, a verbArgs) {
		for _, name := range a.texts(0) {
			s.editor().Save(name)
		}
	})
	registerAction("edit MARKER TEXT", func(s *scenario, a verbArgs) { s.editor().Edit(a.text(0), a.text(1)) })
	registerAction("type MARKER TEXT", func(s *scenario, a verbArgs) { s.editor().Type(a.text(0), a.text(1)) })
	registerAction("set FILE TEXT", func(s *scenario, a verbArgs) { s.editor().SetText(a.text(0), a.text(1)) })
	registerVerb("replace FILE OLD NEW", func(s *scenario, a verbArgs) (any, error) {
		text, old := s.editor().Text(a.text(0)), a.text(1)
		if n := strings.Count(text, old); n != 1 {
			return nil, fmt.Errorf("%q occurs %d times in:\n%s", old, n, text)
		}
		start := strings.Index(text, old)
		s.editor().Splice(a.text(0), start, start+len(old), a.text(2))
		return nil, nil
	})
	registerVerb("change FILE CHANGES TEXT", func(s *scenario, a verbArgs) (any, error) {
		changes, err := decodeAs[[]editor.ContentChange](a.value(1))
		s.editor().SendChanges(a.text(0), a.text(2), changes...)
		return nil, err
	})
	registerVerb("text FILE [PATTERN...]", func(s *scenario, a verbArgs) (any, error) {
		text := s.editor().Text(a.text(0))
		return text, expectPatterns(text, a[1:])
	})
	registerVerb("marked MARKER", func(s *scenario, a verbArgs) (any, error) {
		m := s.editor().Marker(a.text(0))
		return s.editor().Text(m.URI)[m.Start:m.End], nil
	})
	registerVerb("rename-file OLD NEW...", func(s *scenario, a verbArgs) (any, error) {
		return nil, s.editor().RenameFiles(a.texts(0)...)
	})
}

// recodeVerb writes one of the archive's files again in a form that txtar
// cannot hold. Its markers stay right.
func recodeVerb(s *scenario, a verbArgs) (any, error) {
	name, forms := a.text(0), a.texts(1)
	marked := s.expandText(s.file.files[name])
	encoding := unicode.UTF8
	for _, form := range forms {
		switch form {
		case "crlf":
			marked = strings.ReplaceAll(marked, "\n", "\r\n")
		case "cr":
			marked = strings.ReplaceAll(marked, "\n", "\r")
		case "bom":
			encoding = unicode.UTF8BOM
		case "utf-16le", "utf-16be":
			encoding = unicode.UTF16(unicode.Endianness(slices.Contains(forms, "utf-16le")), unicode.UseBOM)
		case "no-final-newline":
			marked = strings.TrimRight(marked, "\r\n")
		default:
			return nil, fmt.Errorf("unknown form %q", form)
		}
	}
	s.project.Write(name, marked)
	text, err := s.project.Read(name)
	if err != nil {
		return nil, err
	}
	data, err := encoding.NewEncoder().Bytes([]byte(text))
	if err != nil {
		return nil, err
	}
	return nil, os.WriteFile(s.project.Path(name), data, 0o644)
}
