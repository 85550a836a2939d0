package launch

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
	"github.com/tsferry/tsferry/internal/project"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider"
	"github.com/tsferry/tsferry/tsserver"
)

// pluginPlaces finds plugins ahead of tsserver, which only logs one that it misses.
type pluginPlaces struct {
	// probeDirs are where tsserver looks too.
	probeDirs []string
	// besideTypeScript is where it always looks, and global where only we do.
	besideTypeScript, global string
}

func newPluginPlaces(need engine.Need, typescript provider.TypeScript, node string) pluginPlaces {
	return pluginPlaces{
		probeDirs:        append(slices.Clone(need.Settings.TSServer.PluginProbeDirs), filepath.FromSlash(need.Root)),
		besideTypeScript: typescript.Dir, global: globalPackages(need.Env, node),
	}
}

var npmrcPrefix = regexp.MustCompile(`(?m)^[ \t]*prefix[ \t]*=[ \t]*["']?([^"'\r\n]*[^"'\s])`)

// globalPackages is the folder whose node_modules `npm root -g` names, found without the wait for npm.
func globalPackages(env proc.Env, node string) string {
	prefix := cmp.Or(env.Get("npm_config_prefix"), env.Get("NPM_CONFIG_PREFIX"))
	if data, err := os.ReadFile(filepath.Join(env.Home(), ".npmrc")); err == nil && prefix == "" {
		if found := npmrcPrefix.FindStringSubmatch(strings.ReplaceAll(text.Decode(data), "\r", "\n")); found != nil {
			prefix = os.Expand(found[1], env.Get)
		}
	}
	if rest, inHome := strings.CutPrefix(prefix, "~/"); inHome {
		prefix = filepath.Join(env.Home(), rest)
	}
	if runtime.GOOS == "windows" {
		return cmp.Or(prefix, filepath.Join(env.Get("APPDATA"), "npm"))
	}
	if real, err := filepath.EvalSymlinks(node); err == nil {
		node = real
	}
	return filepath.Join(cmp.Or(prefix, filepath.Dir(filepath.Dir(node))), "lib")
}

// plugAndPlay reports a Yarn project, which has no node_modules to look in.
func (p pluginPlaces) plugAndPlay() bool {
	return strings.Contains(filepath.ToSlash(p.besideTypeScript), "/.yarn/sdks/")
}

func (p pluginPlaces) findConfigured(launch config.TSServer) (found []tsserver.Plugin, warnings []string) {
	wanted := slices.Clone(launch.Plugins)
	for _, name := range launch.GlobalPlugins {
		wanted = append(wanted, config.Plugin{Name: name})
	}
	for _, plugin := range wanted {
		if slices.ContainsFunc(found, func(other tsserver.Plugin) bool { return other.Name == plugin.Name }) {
			continue
		}
		dirs := slices.Concat(p.probeDirs, []string{p.besideTypeScript, p.global})
		if plugin.Location != "" {
			dirs = slices.Insert(dirs, 0, plugin.Location)
		}
		dir := findPackage(plugin.Name, dirs)
		if isPackageNamed(plugin.Location, plugin.Name) {
			dir = plugin.Location
		}
		if dir == "" && p.plugAndPlay() && filepath.IsLocal(plugin.Name) {
			// Yarn's TypeScript resolves the name from the root, which is the last of probeDirs.
			dir = filepath.Join(p.probeDirs[len(p.probeDirs)-1], "node_modules", plugin.Name)
		}
		if dir == "" {
			warnings = append(warnings, notFound(plugin.Name, dirs))
			continue
		}
		found = append(found, tsserver.Plugin{Name: plugin.Name, Dir: dir, Languages: plugin.Languages})
	}
	return found, warnings
}

// findPackage looks as Node does, in the node_modules of each folder and of those above it.
func findPackage(name string, dirs []string) string {
	for _, dir := range dirs {
		for above := range project.Ancestors(dir) {
			if candidate := filepath.Join(above, "node_modules", name); filepath.IsLocal(name) && (exists(candidate) || exists(candidate+".js")) {
				return candidate
			}
		}
	}
	return ""
}

func isPackageNamed(dir, name string) bool {
	var manifest struct {
		Name string `json:"name"`
	}
	data, err := os.ReadFile(filepath.Join(dir, "package.json"))
	return dir != "" && err == nil && json.Unmarshal([]byte(text.Decode(data)), &manifest) == nil && manifest.Name == name && filepath.IsLocal(name)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func notFound(name string, dirs []string) string {
	return fmt.Sprintf("The tsserver plugin %s was not found, so TypeScript runs without it. Looked in the node_modules in and above: %s", name, strings.Join(dirs, ", "))
}

// pluginWatch checks the plugins that a tsconfig names, each time it loads.
type pluginWatch struct {
	engine.Events
	places pluginPlaces
}

func (w pluginWatch) Loaded(configFile string) {
	w.Events.Loaded(configFile)
	loaded, err := project.Read(filepath.FromSlash(configFile))
	if err != nil || w.places.plugAndPlay() {
		return
	}
	dirs := slices.Concat([]string{loaded.Dir()}, w.places.probeDirs, []string{w.places.besideTypeScript})
	for _, name := range loaded.Plugins {
		if findPackage(name, dirs) == "" {
			w.Message(lsp.MessageTypeWarning, notFound(name, slices.Compact(dirs)))
		}
	}
}
