package translate

import (
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

// recipe says how to compute an action. It travels through the editor, so
// that nothing has to be remembered between the offer and the choice.
type recipe struct {
	// URI routes the request that brings the recipe back.
	URI string `json:"uri"`
	// Digest stands for the text that the action was offered on.
	Digest string `json:"digest,omitzero"`
	Title  string `json:"title,omitzero"`

	// One of these is set.
	Fix      *fixSite       `json:"fix,omitzero"`
	FixID    jsontext.Value `json:"fixId,omitzero"`
	Source   string         `json:"source,omitzero"`
	Refactor *refactorArgs  `json:"refactor,omitzero"`
}

// outcome is what an action does.
type outcome struct {
	Changes []tsserver.FileEdits `json:"changes"`
	// Commands are tsserver's to run afterwards, such as installing a package's types.
	Commands []jsontext.Value `json:"commands"`
	rename   *renameSite
	// leftBehind names the files whose imports a move does not mend.
	leftBehind string
}

func (o outcome) empty() bool { return len(mergeByFile(o.Changes)) == 0 && len(o.Commands) == 0 }

// notApplicableError is TypeScript's reason for declining an action that it had offered.
type notApplicableError struct{ reason string }

func (e *notApplicableError) Error() string { return e.reason }

func digestOf(document *text.Document) string {
	return fmt.Sprintf("%x-%x", document.Len(), crc32.ChecksumIEEE([]byte(document.String())))
}

var errTextChanged = engine.ContentModified("the text has changed since this action was offered")

func (c *call) cookUnchanged(r recipe) (outcome, error) {
	if c.Document == nil || digestOf(c.Document) != r.Digest {
		return outcome{}, errTextChanged
	}
	return c.cook(r)
}

func (c *call) cook(r recipe) (outcome, error) {
	source := slices.IndexFunc(sourceActions, func(action *sourceAction) bool { return action.kind == r.Source })
	switch {
	case r.Fix != nil:
		return c.fixTitled(*r.Fix, r.Title)
	case r.FixID != nil:
		return c.combinedFix(r.FixID)
	case r.Refactor != nil:
		return c.refactor(*r.Refactor)
	case source >= 0:
		return sourceActions[source].run(c)
	}
	return outcome{}, engine.InvalidParams("the action's data names nothing to do")
}
