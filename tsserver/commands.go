package tsserver

// traits is what sets a command apart from the usual: one that every version
// has, that needs the project, changes nothing and gets a response.
type traits struct {
	since      [2]int
	syntactic  bool
	hasEffects bool
	// mayBeSilent commands get no response on success before 5.6.
	mayBeSilent bool
}

var commandTraits = map[string]traits{
	"navtree":            {syntactic: true},
	"getOutliningSpans":  {syntactic: true},
	"selectionRange":     {syntactic: true},
	"format":             {syntactic: true},
	"formatonkey":        {syntactic: true},
	"jsxClosingTag":      {syntactic: true},
	"docCommentTemplate": {syntactic: true},
	"linkedEditingRange": {syntactic: true, since: [2]int{5, 1}},

	"fileReferences":                      {since: [2]int{4, 2}},
	"provideInlayHints":                   {since: [2]int{4, 4}},
	"findSourceDefinition":                {since: [2]int{4, 7}},
	"getMoveToRefactoringFileSuggestions": {since: [2]int{5, 1}},
	"getPasteEdits":                       {since: [2]int{5, 5}},
	"preparePasteEdits":                   {since: [2]int{5, 7}},

	"applyCodeActionCommand": {hasEffects: true},
	"saveto":                 {hasEffects: true, mayBeSilent: true},
	"reloadProjects":         {mayBeSilent: true},
}

// ChangesState reports a command that would put a process out of step with
// what we know it holds, so that an editor must not relay it.
func ChangesState(command string) bool {
	switch command {
	case "geterr", "geterrForProject", "configure", "open", "change", "close", "updateOpen", "applyChangedToOpenFiles", "reload", "exit", "watchChange",
		"compilerOptionsForInferredProjects", "openExternalProject", "openExternalProjects", "closeExternalProject":
		return true
	}
	return false
}
