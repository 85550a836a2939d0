package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
)

// A dialect is another tool's settings, as rules that map them onto our keys.
type dialect struct {
	name string
	// rank orders the dialects within one source; the highest wins.
	rank  int
	rules []rule
	// unused lists the tool's real keys that change nothing here.
	unused []string
}

// A rule maps one key. "<lang>" in both keys stands for either language, and
// a rule for an object maps each of its members.
type rule struct {
	from, to string
	// convert changes the value. A nil result sets nothing.
	convert func(any) (any, error)
	// note explains convert in the docs.
	note string
	// weight orders the rules of one dialect; the highest wins.
	weight int
	// implied values count only where nothing else sets the key.
	implied bool
	// common marks a name that other servers' settings may use too, so that
	// a value of another shape is no fault.
	common bool

	dialect *dialect
}

// Ranks of the dialects, lowest first.
const (
	rankPeer = iota
	rankBridge
	rankOwn
)

var (
	// dialects are in the order of the docs.
	dialects = []*dialect{&tsBridge, &tsLanguageServer, &vsCode, &typescriptTools, &tsUtils, &pickls}
	// dialectRules holds every dialect's rules by the key that they read.
	dialectRules = sync.OnceValue(indexRules)
)

func indexRules() map[string][]rule {
	index := map[string][]rule{}
	for _, d := range dialects {
		for _, key := range d.unused {
			index[key] = []rule{{from: key, dialect: d}}
		}
		for _, r := range d.rules {
			r.dialect = d
			if !strings.Contains(r.from, "<lang>") {
				index[r.from] = append(index[r.from], r)
				continue
			}
			for _, language := range languages {
				one := r.forLanguage(language, language+".")
				index[one.from] = append(index[one.from], one)
			}
			// Newer VS Code sets both languages at once, and that wins.
			if strings.HasPrefix(r.from, "<lang>") {
				both := r.forLanguage("js/ts", "")
				both.weight++
				index[both.from] = append(index[both.from], both)
			}
		}
	}
	return index
}

func (r rule) forLanguage(section, prefix string) rule {
	r.from = strings.Replace(r.from, "<lang>", section, 1)
	r.to = strings.Replace(r.to, "<lang>.", prefix, 1)
	return r
}

func negate(value any) (any, error) {
	b, err := decodeBool(value)
	return !b, err
}

// choose converts by a closed table of strings.
func choose(table map[string]any) func(any) (any, error) {
	return func(value any) (any, error) {
		name, err := decodeEnum(slices.Sorted(maps.Keys(table)), value)
		return table[name], err
	}
}

// replace converts one value and passes the others.
func replace(old string, with any) func(any) (any, error) {
	return func(value any) (any, error) {
		if value == old {
			return with, nil
		}
		return value, nil
	}
}

// when sets a value only if the key has the given one.
func when(trigger bool, set any) func(any) (any, error) {
	return func(value any) (any, error) {
		if value == trigger {
			return set, nil
		}
		_, err := decodeBool(value)
		return nil, err
	}
}

// suggestion says what the user probably meant by an unknown key of ours.
func suggestion(path string) string {
	if rules, rest, ok := lookUp(dialectRules(), path); ok && rules[0].to != "" && rules[0].to != rules[0].from {
		return fmt.Sprintf("it is %s's name for %q", rules[0].dialect.name, join(rules[0].to, rest))
	}
	if key := similarKey(path); key != "" {
		return fmt.Sprintf("did you mean %q?", key)
	}
	return ""
}

// similarKey finds the key that path is a respelling of, or else the only one
// that ends as path does.
func similarKey(path string) string {
	plain := strings.NewReplacer("_", "", "-", "", ".", "")
	fold := func(key string) string { return strings.ToLower(plain.Replace(key)) }
	last := func(key string) string { return fold(key[strings.LastIndexByte(key, '.')+1:]) }
	whole, ending := fold(path), last(path)
	var sameEnding []string
	for key := range schema() {
		if fold(key) == whole {
			return key
		}
		if _, perLanguage := cutLanguage(key); !perLanguage && last(key) == ending {
			sameEnding = append(sameEnding, key)
		}
	}
	if len(sameEnding) == 1 {
		return sameEnding[0]
	}
	return ""
}
