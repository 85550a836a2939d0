package main

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"strings"
)

const (
	usualScale = "usual"
	longFile   = "long-file"
	manyFiles  = "many-files"

	crowdedWord = "quantity"
	mainFile    = "src/main.ts"

	tsconfig = `{
  "compilerOptions": {
    "strict": true, "noEmit": true, "skipLibCheck": true, "types": [],
    "target": "es2022", "lib": ["es2022", "dom"], "module": "esnext", "moduleResolution": "bundler"
  },
  "include": ["src"]
}
`
)

// files maps a relative path to its text.
type files map[string]string

type recipe struct {
	edited       string
	dependencies []string
	sources      func(*workspace) (files, error)
}

var recipes = map[string]recipe{
	// One file lies under the 500 lines from which tsserver can check a region first, and one over.
	"rxjs":      {"src/internal/observable/dom/WebSocketSubject.ts", []string{"tslib"}, packageSources("rxjs")},
	"effect":    {"src/internal/cache.ts", []string{"@standard-schema/spec", "fast-check"}, packageSources("effect")},
	"generated": {edited: mainFile, sources: generated(2510, 3, 12)},
	usualScale:  {edited: mainFile, sources: generated(9, 7, 35)},
	longFile:    {edited: mainFile, sources: generated(9, 7, 350)},
	manyFiles:   {edited: mainFile, sources: generated(99, 7, 35)},
	"exports":   {edited: mainFile, sources: crowdedExports},
	"monorepo":  {sources: monorepo},
}

// lay writes the project unless it is there already, as this recipe would write it.
func (w *workspace) lay(root string, r recipe) error {
	content, err := r.sources(w)
	if err != nil {
		return err
	}
	dependencies := map[string]string{}
	for _, name := range r.dependencies {
		dependencies[name] = "*"
	}
	manifest, err := json.Marshal(object{"private": true, "dependencies": dependencies})
	if err != nil {
		return err
	}
	content["package.json"], content["tsconfig.json"] = string(manifest), tsconfig
	stamp, digest := root+".sha256", fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, root, content)))
	if laid, _ := os.ReadFile(stamp); string(laid) == digest && exists(root) {
		return nil
	}
	log.Print("Writing ", root)
	if err := os.RemoveAll(root); err != nil {
		return err
	}
	for path, text := range content {
		if err := writeFile(filepath.Join(root, path), []byte(text)); err != nil {
			return err
		}
	}
	for _, name := range append([]string{"typescript"}, r.dependencies...) {
		link := filepath.Join(root, "node_modules", name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(link), 0o755), os.Symlink(w.module(name), link)); err != nil {
			return err
		}
	}
	return writeFile(stamp, []byte(digest))
}

func (f files) under(folder string) files {
	moved := files{}
	for path, text := range f {
		moved[folder+"/"+path] = text
	}
	return moved
}

func packageSources(name string) func(*workspace) (files, error) {
	return func(w *workspace) (files, error) {
		sources, err := readSources(w.module(name, "src"))
		return sources.under("src"), err
	}
}

func monorepo(w *workspace) (files, error) {
	member, err := generated(80, 3, 12)(w)
	member["tsconfig.json"], member[plantedFile] = tsconfig, plantedCode
	all := files{}
	for _, name := range monorepoMembers {
		maps.Copy(all, member.under(name))
	}
	return all, err
}

// coin gives a distinct, pronounceable word of eight letters for each number.
func coin(n int) string {
	const consonants, vowels, words = "bcdfghklmnprstvz", "aeiou", 80 * 80 * 80 * 80
	var word []byte
	for n = n * 7_654_321 % words; len(word) < 8; n /= 80 {
		word = append(word, consonants[n%16], vowels[n/16%5])
	}
	return string(word)
}

// unitTemplate is 29 lines: NAME's declarations, which call USED from another module.
const unitTemplate = `
/** What a NAME holds between two updates, with the history that lets an update be undone later on. */
export interface NAMEState<T> {
  readonly id: number;
  readonly history: ReadonlyArray<{ readonly at: number; readonly value: T }>;
}

/**
 * Keeps the values of a NAME in the order of their arrival, and tells each listener about a new one.
 */
class NAMEStore<T> {
  private readonly listeners = new Set<(value: T) => void>();
  constructor(private state: NAMEState<T>) {}
  push(value: T): NAMEState<T> {
    const history = [...this.state.history, { at: this.state.history.length, value }];
    this.listeners.forEach((listener) => listener(value));
    return (this.state = { ...this.state, history });
  }
}

/**
 * Sums the weights of the values, leaving out those that weigh nothing.
 * @param values What to weigh.
 */
export function NAMETotal<T>(values: readonly T[], weigh: (value: T) => number): number {
  const store = new NAMEStore<T>({ id: values.length, history: [] });
  const weights = values.map((value) => store.push(value).id * weigh(value)).filter((weight) => weight > 0);
  return weights.length > 1 ? USED(weights, Math.abs) : weights.length;
}
`

// generated makes a tree of modules that import their parents, and a main file that imports the last.
func generated(modules, unitsEach, unitsOfMain int) func(*workspace) (files, error) {
	path := func(module int) string { return fmt.Sprintf("part%d/module%d", module/50, module) }
	write := func(module, units, parent int, up string) string {
		used := coin(parent*unitsEach) + "Total"
		var code strings.Builder
		if module != parent {
			fmt.Fprintf(&code, "import { %s } from %q;\n", used, up+path(parent))
		}
		for unit := range units {
			code.WriteString(strings.NewReplacer("NAME", coin(module*unitsEach+unit), "USED", used).Replace(unitTemplate))
		}
		return code.String()
	}
	return func(*workspace) (files, error) {
		sources := files{mainFile: write(modules, unitsOfMain, modules-1, "./")}
		for module := range modules {
			sources["src/"+path(module)+".ts"] = write(module, unitsEach, module/4, "../")
		}
		return sources, nil
	}
}

// crowdedExports puts the exact matches in the middle, where a cut from either end loses them.
func crowdedExports(*workspace) (files, error) {
	const modules, exportsEach = 300, 100
	sources := files{mainFile: "export {};\n"}
	for module := range modules {
		var code strings.Builder
		for i := range exportsEach {
			name := crowdedWord + "_" + coin(module*exportsEach+i)
			if module == modules/2 && i < len(crowdedWord) {
				name = crowdedWord[:i+1]
			}
			fmt.Fprintf(&code, "export const %s = %d;\n", name, i)
		}
		sources[fmt.Sprintf("src/module%03d.ts", module)] = code.String()
	}
	return sources, nil
}
