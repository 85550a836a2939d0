// Package project reads tsconfig.json and jsconfig.json files and finds them in
// a workspace, to decide which projects there are. It never judges a config,
// which is TypeScript's job, and never writes a file.
package project

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/tailscale/hujson"

	"github.com/tsferry/tsferry/internal/text"
)

// Config is a config file laid over those that it extends. Paths are absolute.
type Config struct {
	Path       string
	References []string // config files
	Extends    []string // every config file that it inherits from, directly or not
	Unresolved []string // what it extends that could not be found or read
	Plugins    []string // names of tsserver plugins

	// Nil when unset, which differs from empty. Include and Exclude are globs.
	Files, Include, Exclude []string

	Composite, Incremental, EmitDeclarationOnly, AllowJS, CheckJS, NoCheck, Watch bool

	OutDir, DeclarationDir, OutFile, GenerateTrace string
}

// Dir returns the folder that holds the config.
func (c *Config) Dir() string { return filepath.Dir(c.Path) }

// Read reads the config at path. As in TypeScript, a value of the wrong type
// costs only its own key.
func Read(path string) (*Config, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	c := &Config{Path: path, AllowJS: filepath.Base(path) == "jsconfig.json"}
	if err := c.apply(path, nil); err != nil {
		return nil, err
	}
	return c, nil
}

// object is a JSON object whose members are decoded on demand.
type object map[string]jsontext.Value

var lenient = json.JoinOptions(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))

// member returns o's member key and whether it is there with the right type.
// Null is there, as the zero value: that is how a config unsets what it inherits.
func member[T any](o object, key string) (value T, ok bool) {
	raw, ok := o[key]
	if !ok || json.Unmarshal(raw, &value, lenient) != nil {
		var zero T
		return zero, false
	}
	return value, true
}

func readObject(path string) (object, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	source := text.WithLineEnding(text.Decode(data), "\n") + "\n" // a line comment may end the file
	standard, err := hujson.Standardize([]byte(source))
	if err != nil {
		standard, err = hujson.Standardize([]byte(strings.Map(plainSpace, source)))
	}
	if err != nil {
		if _, empty := hujson.Parse([]byte(source + "{}")); empty == nil {
			return object{}, nil
		}
		return nil, fmt.Errorf("%s: %s", path, strings.TrimPrefix(err.Error(), "hujson: "))
	}
	var o object
	if json.Unmarshal(standard, &o, lenient) != nil {
		return nil, errors.New(path + ": not a JSON object")
	}
	return o, nil
}

// plainSpace replaces the blanks that TypeScript takes and JSON does not, such
// as the no-break spaces in text copied from a web page.
func plainSpace(r rune) rune {
	if r != '\n' && (unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff') {
		return ' '
	}
	return r
}

// apply lays the file at path, and first its bases, over c. Heirs are the files
// that led to it.
func (c *Config) apply(path string, heirs []string) error {
	file, err := readObject(path)
	if err != nil {
		return err
	}
	dir := filepath.Dir(path)
	bases, _ := member[[]string](file, "extends")
	if base, _ := member[string](file, "extends"); base != "" {
		bases = []string{base}
	}
	chain := append(slices.Clone(heirs), path)
	for _, name := range bases {
		base := resolveExtends(name, dir)
		if base == "" || slices.Contains(chain, base) || c.apply(base, chain) != nil {
			c.Unresolved = append(c.Unresolved, name)
		}
		if base != "" {
			c.Extends = append(c.Extends, base)
		}
	}

	for key, field := range map[string]*[]string{"files": &c.Files, "include": &c.Include, "exclude": &c.Exclude} {
		if paths, ok := member[[]string](file, key); ok {
			for i := range paths {
				paths[i] = c.absolute(paths[i], dir)
			}
			*field = paths
		}
	}
	options, _ := member[object](file, "compilerOptions")
	c.applyOptions(options, dir)
	if len(heirs) == 0 { // references are not inherited
		for _, reference := range fieldOfEach(file, "references", "path") {
			if reference = c.absolute(reference, dir); !strings.HasSuffix(reference, ".json") {
				reference = filepath.Join(reference, "tsconfig.json")
			}
			c.References = append(c.References, reference)
		}
	}
	return nil
}

func (c *Config) applyOptions(options object, dir string) {
	for key, field := range map[string]*bool{
		"composite": &c.Composite, "incremental": &c.Incremental, "emitDeclarationOnly": &c.EmitDeclarationOnly,
		"allowJs": &c.AllowJS, "checkJs": &c.CheckJS, "noCheck": &c.NoCheck, "watch": &c.Watch,
	} {
		if value, ok := member[bool](options, key); ok {
			*field = value
		}
	}
	for key, field := range map[string]*string{
		"outDir": &c.OutDir, "declarationDir": &c.DeclarationDir, "outFile": &c.OutFile, "generateTrace": &c.GenerateTrace,
	} {
		if value, ok := member[*string](options, key); value != nil {
			*field = c.absolute(*value, dir)
		} else if ok {
			*field = ""
		}
	}
	if _, ok := options["plugins"]; ok {
		c.Plugins = fieldOfEach(options, "plugins", "name")
	}
}

// fieldOfEach returns one string field of each object in the list o[key].
func fieldOfEach(o object, key, field string) []string {
	var values []string
	list, _ := member[[]object](o, key)
	for _, entry := range list {
		if value, _ := member[string](entry, field); value != "" {
			values = append(values, value)
		}
	}
	return values
}

// absolute resolves a path written in a file in dir.
func (c *Config) absolute(path, dir string) string {
	if rest, ok := strings.CutPrefix(path, "${configDir}"); ok {
		path, dir = "./"+rest, c.Dir()
	}
	return Resolve(dir, strings.ReplaceAll(path, `\`, "/"))
}
