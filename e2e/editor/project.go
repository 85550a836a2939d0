package editor

import (
	"bytes"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// TypeScript names one of the pinned compilers.
type TypeScript string

// The pinned compilers.
const (
	NoTypeScript TypeScript = "none"
	TS40         TypeScript = "4.0"
	TS59         TypeScript = "5.9"
	TS60         TypeScript = "6.0"
	TS7          TypeScript = "7"
)

// Dir returns the compiler's package folder.
func (ts TypeScript) Dir() string {
	if ts == TS60 {
		return Package("typescript")
	}
	return Package("typescript-" + string(ts))
}

// TSConfig suits every pinned compiler and loads quickly.
const TSConfig = `{"compilerOptions": {"strict": true, "target": "es2020", "module": "commonjs", "jsx": "preserve",
  "lib": ["es2020"], "types": [], "skipLibCheck": true, "noEmit": true}}
`

// Project is a temporary folder with a user's home beside it. Its methods name
// files by a slash path from Root, by "~/" and a path from Home, or absolutely.
type Project struct {
	Root       string
	Home       string
	TypeScript TypeScript
	// Env is the whole environment of the programs run for this project.
	Env []string

	t          T
	stopDaemon sync.Once
	mu         sync.Mutex
	markers    map[string]markers // of the text on disk, by path
}

// NewProject writes the files, which may hold markers, and links the compiler
// as node_modules/typescript. When the test ends it fails on any race report.
func NewProject(t T, ts TypeScript, files map[string]string) *Project {
	t.Helper()
	// Not t.TempDir: a socket's path must stay under about 100 bytes.
	base, err := os.MkdirTemp("", "e2e")
	must(t, err)
	base, err = filepath.EvalSymlinks(base)
	must(t, err)
	dir := func(name string) string {
		must(t, os.MkdirAll(filepath.Join(base, name), 0o700))
		return filepath.Join(base, name)
	}
	// tsserver does not watch folders that lie close to the file system's root.
	p := &Project{Root: dir("work/project"), Home: dir("home"), TypeScript: ts, t: t, markers: map[string]markers{}}
	races := dir("races")
	p.Env = append(inheritedEnv(),
		"HOME="+p.Home, "USERPROFILE="+p.Home, "TMPDIR="+dir("tmp"), "XDG_RUNTIME_DIR="+dir("run"),
		"XDG_CONFIG_HOME="+dir("home/.config"), "XDG_CACHE_HOME="+dir("home/.cache"),
		"XDG_STATE_HOME="+dir("home/.local/state"), "XDG_DATA_HOME="+dir("home/.local/share"),
		"npm_config_offline=true", "npm_config_update_notifier=false",
		"GORACE=atexit_sleep_ms=0 log_path="+filepath.Join(races, "race"))
	// Most launches thus find TypeScript's bytecode, as a user's do.
	bytecode, err := sharedBytecode()
	must(t, err)
	must(t, os.Symlink(bytecode, filepath.Join(dir("home/.cache/tsferry"), "code")))
	t.Cleanup(func() {
		reports, _ := filepath.Glob(filepath.Join(races, "*"))
		for _, report := range reports {
			text, _ := os.ReadFile(report)
			t.Errorf("tsferry has a data race:\n%s", text)
		}
		_ = os.RemoveAll(base)
	})
	for name, text := range files {
		p.Write(name, text)
	}
	if ts != NoTypeScript {
		p.link(ts.Dir(), "typescript")
	}
	return p
}

// inheritedEnv keeps only what programs need to run, so that the developer's
// own settings never reach a test.
func inheritedEnv() []string {
	kept := []string{"PATH", "PATHEXT", "SYSTEMROOT", "COMSPEC", "USER", "LOGNAME", "GOCOVERDIR"}
	env := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return !slices.Contains(kept, strings.ToUpper(name))
	})
	return append(env, "LANG=C.UTF-8")
}

// Getenv returns a variable of Env.
func (p *Project) Getenv(name string) string {
	for _, entry := range slices.Backward(p.Env) {
		if value, ok := strings.CutPrefix(entry, name+"="); ok {
			return value
		}
	}
	return ""
}

// Path returns the absolute path of a file, which may also be named by its URI.
func (p *Project) Path(name string) string {
	if rest, ok := strings.CutPrefix(name, "file://"); ok {
		if decoded, err := url.PathUnescape(rest); err == nil {
			rest = decoded
		}
		if len(rest) > 2 && filepath.VolumeName(rest[1:]) != "" {
			rest = rest[1:]
		}
		return filepath.Clean(rest)
	}
	if rest, ok := strings.CutPrefix(name, "~/"); ok {
		return filepath.Join(p.Home, rest)
	}
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(p.Root, name)
}

// URI returns a file's URI. A name that already is one keeps its spelling.
func (p *Project) URI(name string) string {
	if hasScheme(name) {
		return name
	}
	path := "/" + strings.TrimPrefix(filepath.ToSlash(p.Path(name)), "/")
	return "file://" + (&url.URL{Path: path}).EscapedPath()
}

// key is the same for every way of naming one document.
func (p *Project) key(name string) string {
	if hasScheme(name) && !strings.HasPrefix(name, "file://") {
		return name
	}
	return p.Path(name)
}

func hasScheme(name string) bool {
	scheme, _, found := strings.Cut(name, ":")
	return found && len(scheme) > 1 && !strings.ContainsAny(scheme, `/\.`)
}

// Write puts a file on disk, without its markers and without telling the
// server. A file that begins with "#!" is executable.
func (p *Project) Write(name, marked string) {
	p.t.Helper()
	text, found, err := parseMarkers(marked)
	must(p.t, err)
	must(p.t, p.write(name, text, found))
}

func (p *Project) write(name, text string, found markers) error {
	path := p.Path(name)
	p.mu.Lock()
	p.markers[path] = found
	p.mu.Unlock()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	mode := os.FileMode(0o644)
	if strings.HasPrefix(text, "#!") {
		mode = 0o755
	}
	return os.WriteFile(path, []byte(text), mode)
}

// Read returns a file's text as an editor loads it: decoded, without a BOM.
func (p *Project) Read(name string) (string, error) {
	data, err := os.ReadFile(p.Path(name))
	if err != nil {
		return "", err
	}
	data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	return string(data), err
}

// Move renames a file or folder on disk, without telling the server.
func (p *Project) Move(oldName, newName string) error {
	from, to := p.Path(oldName), p.Path(newName)
	if err := os.MkdirAll(filepath.Dir(to), 0o755); err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	moved := map[string]markers{}
	for path, found := range p.markers {
		if rest, ok := below(from, path); ok {
			path = to + rest
		}
		moved[path] = found
	}
	p.markers = moved
	return os.Rename(from, to)
}

// below returns what follows dir in a path that is dir or lies inside it.
func below(dir, path string) (string, bool) {
	rest, ok := strings.CutPrefix(path, dir)
	return rest, ok && (rest == "" || rest[0] == filepath.Separator)
}

// Symlink makes name a symbolic link to the file or folder target.
func (p *Project) Symlink(target, name string) {
	p.t.Helper()
	must(p.t, os.MkdirAll(filepath.Dir(p.Path(name)), 0o755))
	must(p.t, os.Symlink(p.Path(target), p.Path(name)))
}

// Link puts pinned npm packages, and their executables, into node_modules.
func (p *Project) Link(packages ...string) {
	p.t.Helper()
	launchers, _ := filepath.Glob(Package(".bin/*"))
	for _, name := range packages {
		p.link(Package(name), name)
		for _, launcher := range launchers {
			target, _ := os.Readlink(launcher)
			if strings.HasPrefix(target, "../"+name+"/") {
				p.Symlink("node_modules/.bin/"+target, "node_modules/.bin/"+filepath.Base(launcher))
			}
		}
	}
}

func (p *Project) link(dir, name string) {
	p.t.Helper()
	if _, err := os.Stat(dir); err != nil {
		p.t.Fatalf("%v; run `npm ci` in e2e/packages, or use `make test`", err)
	}
	p.Symlink(dir, "node_modules/"+name)
}

// Command prepares tsferry to run in Root with Env.
func (p *Project) Command(args ...string) *exec.Cmd {
	p.t.Helper()
	cmd := exec.Command(Binary(p.t), args...)
	cmd.Dir, cmd.Env = p.Root, slices.Clone(p.Env)
	return cmd
}

// Output is what a finished run of tsferry left.
type Output struct {
	Code   int    `json:"code"`
	Stdout string `json:"stdout"`
	Stderr string `json:"stderr"`
}

// Run runs tsferry to its end.
func (p *Project) Run(args ...string) Output {
	p.t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := p.Command(args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		p.t.Fatalf("tsferry %s: %v", strings.Join(args, " "), err)
	}
	return Output{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// StopDaemonAtEnd runs `tsferry stop` when the test ends, after the editors
// started from now on have quit.
func (p *Project) StopDaemonAtEnd() {
	p.stopDaemon.Do(func() { p.t.Cleanup(func() { p.Run("stop") }) })
}
