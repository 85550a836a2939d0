package tools

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider"
)

const byteOrderMark = "\uFEFF"

// A job is the text that a tool works on, and the surroundings that it runs in.
type job struct {
	settings *config.Settings
	root     string
	env      proc.Env
	pool
	// file is absolute, so it is never taken for a flag. It may not exist.
	file string
	// text lacks the document's byte-order mark, which tools count in
	// differing ways. Offsets in it are shift bytes short of the document's.
	text  *text.Text
	shift int
}

// rootJob is for work that concerns no document.
func rootJob(settings *config.Settings, root string, env []string) job {
	root = filepath.FromSlash(root)
	return job{settings: settings, root: root, env: env, file: filepath.Join(root, "untitled")}
}

var extensions = map[string]string{
	"typescript": "ts", "typescriptreact": "tsx", "javascript": "js", "javascriptreact": "jsx", "markdown": "md", "python": "py",
}

func newJob(view *engine.View, document *text.Document, shared pool) job {
	j := rootJob(view.Settings, view.Root, view.Env)
	j.pool, j.text = shared, document.Text
	if path := filepath.FromSlash(document.Path); filepath.IsAbs(path) {
		j.file = path
	} else {
		// Tools pick their parser by the extension.
		language := document.Language()
		j.file += "." + cmp.Or(extensions[language], filepath.Base(language))
	}
	if content, marked := strings.CutPrefix(document.String(), byteOrderMark); marked {
		j.text, j.shift = text.New(content), len(byteOrderMark)
	}
	return j
}

// workingDir returns the nearest folder above the file that holds a marker or
// is the root; without markers, or without either, the file's own.
func (j job) workingDir(markers []string) string {
	if len(markers) > 0 {
		for dir := range project.Ancestors(filepath.Dir(j.file)) {
			if dir == j.root || holdsAny(dir, markers) {
				return dir
			}
		}
	}
	// A new file's folder may not exist yet.
	for dir := range project.Ancestors(filepath.Dir(j.file)) {
		if holdsAny(dir, []string{"."}) {
			return dir
		}
	}
	return j.root
}

func holdsAny(dir string, names []string) bool {
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			return true
		}
	}
	return false
}

// missingError reads the same for every file, so that it is shown once.
type missingError struct{ program string }

func (e *missingError) Error() string {
	if filepath.IsAbs(e.program) {
		return fmt.Sprintf("%s is not an executable file: mend the setting that names it", e.program)
	}
	return fmt.Sprintf("%s is neither in node_modules/.bin nor on PATH: install it, or remove it from the settings", e.program)
}

func (j job) find(program string) (string, error) {
	path, err := provider.FindExecutable(program, filepath.Dir(j.file), j.env)
	if err != nil {
		return "", &missingError{program}
	}
	return path, nil
}
