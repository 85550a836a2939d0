// Package watch runs the compiler in watch mode and runs commands as its builds
// start and end, with tsc-watch's flags. It never starts a hook while the last
// run of it, or anything that run started, is still alive.
package watch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/provider/tsc"
)

// hook is a moment at which a command may run, named as in the message that reruns it.
type hook string

const (
	onStarted      hook = "compilation-started"
	onComplete     hook = "compilation-complete"
	onFirstSuccess hook = "first-success"
	onSuccess      hook = "success"
	onFailure      hook = "failure"
	onEmit         hook = "emit"
)

var hookFlags = map[string]hook{
	"--oncompilationstarted": onStarted, "--oncompilationcomplete": onComplete, "--onfirstsuccess": onFirstSuccess,
	"--onsuccess": onSuccess, "--onfailure": onFailure, "--onemit": onEmit,
}

const (
	defaultDebounce = 300 * time.Millisecond
	defaultGrace    = 5 * time.Second
)

// Options are a parsed command line.
type Options struct {
	hooks           map[hook][]string
	debounce, grace time.Duration

	noColors, noClear, silent, noWatch, signalEmitted, listEmitted, events bool

	compiler     string
	command      []string
	maxMemoryMB  int
	compilerArgs []string
}

// Parse reads tsc-watch's flags, in any letter case, and keeps the rest for the compiler.
func Parse(args []string) (Options, error) {
	o := Options{hooks: map[hook][]string{}, debounce: defaultDebounce, grace: defaultGrace}
	switches := map[string]*bool{
		"--nocolors": &o.noColors, "--noclear": &o.noClear, "--silent": &o.silent, "--nowatch": &o.noWatch,
		"--signalemittedfiles": &o.signalEmitted, "--listemittedfiles": &o.listEmitted, "--events": &o.events,
	}
	for i := 0; i < len(args); i++ {
		flag, value, inline := strings.Cut(args[i], "=")
		name := strings.ToLower(flag)
		set := o.setter(name)
		switch on := switches[name]; {
		case on != nil && !inline:
			*on = true
		case set == nil && args[i] != "--":
			o.compilerArgs = append(o.compilerArgs, args[i])
		case set == nil:
		case !inline && i+1 == len(args):
			return o, fmt.Errorf("%s needs a value", flag)
		default:
			if !inline {
				i++
				value = args[i]
			}
			if err := set(value); err != nil {
				return o, fmt.Errorf("%s: %w", flag, err)
			}
		}
	}
	// Added at the end, since --build must come first.
	if o.signalEmitted || o.listEmitted {
		o.compilerArgs = append(o.compilerArgs, "--listEmittedFiles")
	}
	if !o.noWatch && !o.watching() {
		o.compilerArgs = append(o.compilerArgs, "--watch")
	}
	return o, nil
}

func (o *Options) watching() bool { return tsc.HasFlag(o.compilerArgs, "watch", "w") }

// setter returns what stores the value of a flag, or nil if it is not one of ours that takes a value.
func (o *Options) setter(name string) func(string) error {
	number := func(store func(int)) func(string) error {
		return func(value string) error {
			n, err := strconv.ParseUint(value, 10, 31)
			if err != nil {
				return fmt.Errorf("%q is not a whole number", value)
			}
			store(int(n))
			return nil
		}
	}
	if h, ok := hookFlags[name]; ok {
		return func(value string) (err error) { o.hooks[h], err = splitCommand(value); return err }
	}
	switch name {
	case "--compilecommand":
		return func(value string) (err error) { o.command, err = splitCommand(value); return err }
	case "--compiler":
		return func(value string) error { o.compiler = value; return nil }
	case "--maxnodemem":
		return number(func(n int) { o.maxMemoryMB = n })
	case "--killtimeoutms":
		return number(func(n int) { o.grace = time.Duration(n) * time.Millisecond })
	case "--onemitdebouncems":
		return number(func(n int) {
			if n > 0 {
				o.debounce = time.Duration(n) * time.Millisecond
			}
		})
	}
	return nil
}

var word = lazy.Regexp(`^(?:"([^"]*)"|'([^']*)'|([^\s"'](?:[^\s"']|"[^"]*"|'[^']*')*))`)

// splitCommand splits as tsc-watch does, which is not as a shell does: quotes
// around a word go, those inside one stay, and nothing else is special.
func splitCommand(command string) ([]string, error) {
	var words []string
	for rest := strings.TrimSpace(command); rest != ""; {
		match := word().FindStringSubmatch(rest)
		if match == nil {
			return nil, fmt.Errorf("a quote is not closed in %s", command)
		}
		words = append(words, slices.Max(match[1:]))
		rest = strings.TrimSpace(rest[len(match[0]):])
	}
	return words, nil
}
