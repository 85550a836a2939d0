package tools

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider"
)

// outputLimit bounds each of a tool's streams.
const outputLimit = 64 << 20

const byteOrderMark = "\uFEFF"

// slots bounds how many tools run at once. A nil value sets no bound.
type slots chan struct{}

// A job is the text that a tool works on, and the surroundings that it runs in.
type job struct {
	settings *config.Settings
	root     string
	env      proc.Env
	slots    slots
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

func newJob(view *engine.View, document *text.Document, limit slots) job {
	j := rootJob(view.Settings, view.Root, view.Env)
	j.slots, j.text = limit, document.Text
	if path := filepath.FromSlash(document.Path); filepath.IsAbs(path) {
		j.file = path
	} else {
		// Tools pick their parser by the extension.
		language := cmp.Or(document.ScriptLanguage(), document.LanguageID)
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

type invocation struct {
	program    string
	args       []string
	dir, stdin string
	// timeout, if 0, is the setting tools.timeout.
	timeout time.Duration
}

type output struct {
	name, stdout, stderr string
	status               int
}

// errTimeout is what run's error wraps when the time ran out.
var errTimeout = errors.New("did not finish")

// run fails if the program could not run to its end, whatever its exit status.
// The output holds what it had written by then.
func (j job) run(ctx context.Context, call invocation) (output, error) {
	out := output{name: filepath.Base(call.program)}
	path, err := j.find(call.program)
	if err != nil {
		return out, err
	}
	if err := checkBatchArguments(path, call.args); err != nil {
		return out, err
	}
	if j.slots != nil {
		select {
		case j.slots <- struct{}{}:
			defer func() { <-j.slots }()
		case <-ctx.Done():
			return out, ctx.Err()
		}
	}
	timeout := cmp.Or(call.timeout, j.settings.Tools.Timeout)
	limited, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	cmd := exec.Command(path, call.args...)
	cmd.Dir, cmd.Env, cmd.Stdin = call.dir, j.toolEnv(call.dir), strings.NewReader(call.stdin)
	stdout, stderr, err := proc.Run(limited, cmd, outputLimit)
	out.stdout, out.stderr = string(stdout), string(stderr)
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case ctx.Err() != nil:
		return out, ctx.Err()
	case err == nil:
		return out, nil
	case errors.Is(err, proc.ErrOutputLimit):
		return out, fmt.Errorf("%s was stopped after writing more than %d MiB", out.name, outputLimit>>20)
	case errors.Is(err, context.DeadlineExceeded):
		return out, fmt.Errorf("%s %w within %v (the setting tools.timeout)", out.name, errTimeout, timeout)
	case exited && exit.Exited():
		out.status = exit.ExitCode()
		return out, nil
	}
	return out, fmt.Errorf("%s failed: %w", out.name, err)
}

func (j job) toolEnv(dir string) proc.Env {
	env := j.env.Without("FORCE_COLOR").With("NO_COLOR", "1").With("PWD", dir)
	if env.Get("ESLINT_D_PPID") == "" {
		// eslint_d's server then ends when we do.
		env = env.With("ESLINT_D_PPID", strconv.Itoa(os.Getpid()))
	}
	if node := j.settings.TSServer.Node; filepath.IsAbs(node) {
		env = env.With("PATH", filepath.Dir(node)+string(filepath.ListSeparator)+env.Get("PATH"))
	}
	return env
}

// checkBatchArguments refuses what cmd.exe would interpret: Windows runs
// npm's .cmd launchers through it, and no quoting is safe there.
func checkBatchArguments(path string, args []string) error {
	extension := strings.ToLower(filepath.Ext(path))
	if runtime.GOOS != "windows" || extension != ".cmd" && extension != ".bat" {
		return nil
	}
	for _, arg := range args {
		if strings.ContainsAny(arg, "&|<>^%\"\r\n") {
			return fmt.Errorf("%s is a batch file and cannot safely be given %q", path, arg)
		}
	}
	return nil
}

func (o output) mustSucceed() error {
	if o.status != 0 {
		return o.failure(fmt.Sprintf("exited with status %d", o.status))
	}
	return nil
}

// failure quotes the start of what the tool said.
func (o output) failure(what string) error {
	if said := excerpt(cmp.Or(strings.TrimSpace(o.stderr), o.stdout)); said != "" {
		return fmt.Errorf("%s %s: %s", o.name, what, said)
	}
	return fmt.Errorf("%s %s", o.name, what)
}

var colourCodes = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]`)

func excerpt(s string) string {
	const limit = 400
	s = colourCodes.ReplaceAllString(s[:min(len(s), 10*limit)], "")
	if s = strings.Join(strings.Fields(s), " "); len(s) > limit {
		s = s[:limit] + "…"
	}
	return strings.ToValidUTF8(s, "")
}
