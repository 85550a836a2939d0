package config

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/gofrs/flock"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
)

const trustVersion = 1

// trustList is the content of trust.json.
type trustList struct {
	Version int `json:"version"`
	// Projects maps a root, with links resolved, to the SHA-256 of the
	// project file that was trusted there.
	Projects map[string]string `json:"projects"`
}

// needsTrust reports whether value names or enables a program or an address.
// Only switching one off is safe: even an empty list could drop an argument
// that the user relies on. Member is what the key has below the field's own.
func needsTrust(f field, member string, value any) bool {
	if passesThrough(f) { // there is no telling what an unknown option does
		return member != "" && !isKnownOption(member)
	}
	switch f.tag.Get("trust") {
	case "set":
		return value != false && (value != None || f.tag.Get("enum") == "")
	case "unset":
		return value != true
	}
	return false
}

func passesThrough(f field) bool { return f.typ == reflect.TypeFor[map[string]any]() }

var plainWord = lazy.Regexp(`^[\w@%+=:,./-]+$`)

func untrustedProblem(root string, withheld []assignment, cause error) Problem {
	var keys []string
	for _, a := range withheld {
		if fields, _, _ := lookUp(schema(), a.key); passesThrough(fields[0]) {
			keys = append(keys, quoted(a.name))
		} else {
			keys = append(keys, fields[0].key)
		}
	}
	slices.Sort(keys)
	dir := root
	if runtime.GOOS == "windows" {
		dir = `"` + root + `"`
	} else if !plainWord().MatchString(root) {
		dir = "'" + strings.ReplaceAll(root, "'", `'\''`) + "'"
	}
	message := fmt.Sprintf("%s is not trusted as it stands, so these settings, which can run programs or reach the network, are ignored: %s. Read the file, then run: tsferry trust %s",
		projectFile(root), strings.Join(slices.Compact(keys), ", "), dir)
	if cause != nil {
		message = fmt.Sprintf("%v. %s", cause, message)
	}
	return Problem{message}
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// trustKey names a root the same however it is reached.
func trustKey(root string) string {
	if resolved, err := filepath.EvalSymlinks(root); err == nil {
		root = resolved
	}
	return strings.ToValidUTF8(filepath.Clean(root), "\uFFFD")
}

func isTrusted(root string, content []byte, env []string) (bool, error) {
	list, err := readTrustList(trustFile(env))
	return list.Projects[trustKey(root)] == digest(content), err
}

func readTrustList(path string) (trustList, error) {
	content, err := readFile(path)
	if isMissing(err) {
		return trustList{trustVersion, map[string]string{}}, nil
	}
	if err != nil {
		return trustList{}, err
	}
	list := trustList{Projects: map[string]string{}}
	err = json.Unmarshal([]byte(text.Decode(content)), &list)
	switch {
	case list.Version > trustVersion:
		return trustList{}, fmt.Errorf("%s has version %d and this tsferry reads version %d: upgrade tsferry", path, list.Version, trustVersion)
	case err != nil || list.Version != trustVersion || list.Projects == nil:
		return trustList{}, fmt.Errorf("%s is damaged: delete it and trust your projects again", path)
	}
	return list, nil
}

// Trust lets the .tsferry.yaml of the absolute directory root, as it is now,
// run programs. It returns the settings that needed it, as "key: value" with
// nothing hidden, since the user must be able to judge them.
func Trust(root string, env []string) (granted []string, problems []Problem, err error) {
	project, content, err := readYAML(projectFile(root))
	if isMissing(err) {
		return nil, nil, fmt.Errorf("there is no %s in %s", ProjectFileName, root)
	}
	if err != nil {
		return nil, nil, err
	}
	load := func(untrusted bool) *loader {
		l := &loader{root: root, settings: defaults()}
		project.untrusted = untrusted
		l.apply(project)
		return l
	}
	for _, a := range load(true).withheld {
		value, err := json.Marshal(a.value, json.Deterministic(true))
		if err != nil {
			return nil, nil, err
		}
		granted = append(granted, printable(fmt.Sprintf("%s: %s", a.name, value)))
	}
	return granted, load(false).problems, updateTrustList(env, func(list trustList) { list.Projects[trustKey(root)] = digest(content) })
}

// printable keeps a file's text from steering the terminal that shows it.
func printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsPrint(r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, `\u%04x`, r)
		}
	}
	return b.String()
}

// Revoke undoes [Trust], and reports whether there was anything to undo.
func Revoke(root string, env []string) (revoked bool, err error) {
	err = updateTrustList(env, func(list trustList) {
		_, revoked = list.Projects[trustKey(root)]
		delete(list.Projects, trustKey(root))
	})
	return revoked, err
}

func updateTrustList(env []string, change func(trustList)) error {
	path := trustFile(env)
	if path == "" {
		return errors.New("there is no place for the trust list: set HOME or XDG_STATE_HOME")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()

	list, err := readTrustList(path)
	if err != nil {
		return err
	}
	change(list)
	content, err := json.Marshal(list, json.Deterministic(true), jsontext.WithIndent("  "))
	if err != nil {
		return err
	}
	// A running server must never read half a list.
	if err := os.WriteFile(path+".new", append(content, '\n'), 0o600); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}
