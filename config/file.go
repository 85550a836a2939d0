package config

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/tsferry/tsferry/internal/lazy"
	"github.com/tsferry/tsferry/internal/text"
)

// ProjectFileName is the name of the settings file in a project's root.
const ProjectFileName = ".tsferry.yaml"

const maxFileSize = 1 << 20

// Files returns the files whose change calls for a new [Load]. They need not exist.
func Files(root string, env []string) []string {
	return slices.DeleteFunc([]string{UserFile(env), projectFile(root), trustFile(env)}, func(path string) bool { return path == "" })
}

// UserFile returns the path of the user's config.yaml, or "" if env names no home.
func UserFile(env []string) string {
	return userPath(env, "XDG_CONFIG_HOME", ".config", "config.yaml")
}

func trustFile(env []string) string {
	return userPath(env, "XDG_STATE_HOME", ".local/state", "trust.json")
}

func projectFile(root string) string {
	if root == "" {
		return ""
	}
	return filepath.Join(root, ProjectFileName)
}

// userPath ignores a relative directory, which a project could supply.
func userPath(env []string, variable, underHome, name string) string {
	dir := getenv(env, variable)
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(homeDir(env), underHome)
	}
	if !filepath.IsAbs(dir) {
		return ""
	}
	return filepath.Join(dir, "tsferry", name)
}

func homeDir(env []string) string {
	if home := getenv(env, "HOME"); home != "" {
		return home
	}
	return getenv(env, "USERPROFILE")
}

func getenv(env []string, name string) string {
	for _, entry := range slices.Backward(env) {
		if value, ok := strings.CutPrefix(entry, name+"="); ok {
			return value
		}
	}
	return ""
}

func isMissing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

// readFile refuses what would block or never end, such as a link to a device.
func readFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s: not a regular file", path)
	case info.Size() > maxFileSize:
		return nil, fmt.Errorf("%s: larger than %d MiB", path, maxFileSize>>20)
	}
	return os.ReadFile(path)
}

// readLayer returns an empty layer for a file that is missing or broken.
func (l *loader) readLayer(path string) (*layer, []byte) {
	if path == "" {
		return &layer{}, nil
	}
	from, content, err := readYAML(path)
	if err != nil {
		if !isMissing(err) {
			l.add(err.Error() + ". The file is ignored.")
		}
		return &layer{}, nil
	}
	return from, content
}

func readYAML(path string) (*layer, []byte, error) {
	content, err := readFile(path)
	if err != nil {
		return nil, nil, err
	}
	from, err := parseYAML(path, content)
	return from, content, err
}

var yamlPosition = lazy.Regexp(`^yaml: (?:unmarshal errors:\s+)?(?:line (\d+): )?`)

func parseYAML(path string, content []byte) (*layer, error) {
	from := &layer{origin: path, leaves: leaves{}, lines: map[string]int{}}
	source := text.Decode(content)
	decoder := yaml.NewDecoder(strings.NewReader(source))
	for {
		var document yaml.Node
		var value any
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return from, nil
		}
		if err == nil {
			err = document.Decode(&value)
		}
		if err != nil {
			return nil, yamlError(path, source, err)
		}
		if line := garbledLine(&document); line > 0 && !utf8.Valid(content) {
			return nil, fmt.Errorf("%s:%d: the text is not UTF-8: save the file as UTF-8", path, line)
		}
		from.leaves.add("", fromYAML(value), 0, 0)
		from.addLines("", document.Content[0], 0)
	}
}

// garbledLine finds a key or value that did not decode. In a comment that does no harm.
func garbledLine(node *yaml.Node) int {
	if strings.Contains(node.Value, "\uFFFD") {
		return node.Line
	}
	for _, child := range node.Content {
		if line := garbledLine(child); line > 0 {
			return line
		}
	}
	return 0
}

func yamlError(path, source string, err error) error {
	message := err.Error()
	match := yamlPosition().FindStringSubmatch(message)
	if match == nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	cause, _, _ := strings.Cut(message[len(match[0]):], "\n")
	line := match[1]
	// The parser leaves out the line of a syntax error when it is the first.
	if line == "" && (strings.Contains(cause, "expected") || strings.Contains(cause, "not allowed in") || strings.HasPrefix(cause, "found")) {
		line = "1"
	}
	if number, err := strconv.Atoi(line); err == nil {
		path += ":" + line
		if strings.HasPrefix(strings.TrimLeft(text.New(source).Line(max(number-1, 0)), " "), "\t") {
			cause += " (YAML is indented with spaces, not tabs)"
		}
	}
	return fmt.Errorf("%s: %s", path, cause)
}

func (from *layer) addLines(path string, node *yaml.Node, depth int) {
	if node.Kind != yaml.MappingNode || depth == maxDepth || len(path) > maxKeyLength {
		return
	}
	for i := 0; i+1 < len(node.Content); i += 2 {
		key := join(path, node.Content[i].Value)
		from.lines[key] = node.Content[i].Line
		from.addLines(key, node.Content[i+1], depth+1)
	}
}

// fromYAML gives a value the types that JSON would.
func fromYAML(value any) any {
	switch v := value.(type) {
	case nil, bool:
		return v
	case string:
		return strings.ToValidUTF8(v, "\uFFFD")
	case int:
		return float64(v)
	case float64:
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			return v
		}
	case time.Time:
		return v.Format(time.DateOnly)
	case []any:
		list := make([]any, len(v))
		for i, item := range v {
			list[i] = fromYAML(item)
		}
		return list
	case map[string]any:
		return objectFromYAML(v)
	case map[any]any:
		return objectFromYAML(v)
	}
	return fmt.Sprint(value)
}

func objectFromYAML[K comparable](mapping map[K]any) map[string]any {
	object := make(map[string]any, len(mapping))
	for key, item := range mapping {
		object[strings.ToValidUTF8(fmt.Sprint(key), "\uFFFD")] = fromYAML(item)
	}
	return object
}
