package translate

import (
	"regexp"
	"strings"

	"github.com/tsferry/tsferry/internal/complete"
)

// narrowing asks tsserver/tuning/completions.js to leave out what the list will not show.
type narrowing struct {
	Typed   string `json:"typed"`
	Imports int    `json:"imports"`
}

type narrowed struct {
	MoreImports bool `json:"moreImports"`
}

// importsAsked allows for some that tsserver finds not to be importable.
const importsAsked = complete.MaxImports * 6 / 5

// narrowable words are those whose matches the plugin can tell.
var narrowable = regexp.MustCompile(`^([A-Za-z_$][\w$]*)?$`)

func (e *completionEntry) isImport() bool {
	return e.HasAction && e.Source != "" && !strings.HasSuffix(e.Source, "/")
}

func (i completionInfo) lacksImports() bool { return i.Narrowed != nil && i.Narrowed.MoreImports }

func (i completionInfo) imports() (count int) {
	for n := range i.Entries {
		if i.Entries[n].isImport() {
			count++
		}
	}
	return count
}

// search finds the candidates for the word at cursor. It always asks where and in the text
// that the word was first asked about, which spares tsserver a new program for each letter.
func (c *call) search(first origin, cursor int) (*candidates, error) {
	arguments := completionArgs{LocationArgs: first.location(), TriggerCharacter: first.trigger}
	content := c.Document.String()
	typed := content[complete.WordStart(content, cursor):cursor]
	if c.View.Settings.Completion.MaxItems > 0 && narrowable.MatchString(typed) {
		arguments.Narrow = &narrowing{Typed: typed, Imports: importsAsked}
	}
	earlier := *c
	earlier.state = first.state
	for {
		info, err := ask[completionInfo](&earlier, "completionInfo", arguments)
		if err != nil || !info.lacksImports() || info.imports() >= complete.MaxImports {
			return &candidates{completionInfo: info, origin: first, typed: typed}, err
		}
		// tsserver has found most of the best ones not to be importable here.
		arguments.Narrow.Imports *= 4
	}
}
