// Package tokens holds the semantic token legend and the deltas that both
// engines give. It never classifies any text.
package tokens

import (
	"slices"
	"strconv"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"
	lsp "go.lsp.dev/protocol"
)

// rememberedResults bounds the files that can get a delta.
const rememberedResults = 64

// Legend is in tsserver's order.
var Legend = lsp.SemanticTokensLegend{
	TokenTypes: []string{
		"class", "enum", "interface", "namespace", "typeParameter", "type",
		"parameter", "variable", "enumMember", "property", "function", "method",
	},
	TokenModifiers: []string{"declaration", "static", "async", "readonly", "defaultLibrary", "local"},
}

// lastResultID is shared by all engines, since an editor may quote one's id to its successor.
var lastResultID atomic.Uint64

type key struct {
	session int
	path    string
}

// Memory holds the last full result that each editor got for each file.
type Memory struct {
	results *lru.Cache[key, *lsp.SemanticTokens]
}

// NewMemory returns an empty one.
func NewMemory() *Memory {
	results, _ := lru.New[key, *lsp.SemanticTokens](rememberedResults) // It fails only for a size below 1.
	return &Memory{results}
}

// Answer names and keeps tokens. It returns a delta if previousID names the result kept before, and else tokens.
func (m *Memory) Answer(session int, path, previousID string, tokens *lsp.SemanticTokens) any {
	tokens.ResultID = new("t" + strconv.FormatUint(lastResultID.Add(1), 10))
	previous, remembered := m.results.Get(key{session, path})
	m.results.Add(key{session, path}, tokens)
	if !remembered || *previous.ResultID != previousID {
		return tokens
	}
	return &lsp.SemanticTokensDelta{ResultID: tokens.ResultID, Edits: edits(previous.Data, tokens.Data)}
}

// edits replaces whole tokens, as some editors cannot splice inside one.
func edits(before, after []uint32) []lsp.SemanticTokensEdit {
	const size = 5
	start := 0
	for start < min(len(before), len(after)) && slices.Equal(before[start:start+size], after[start:start+size]) {
		start += size
	}
	before, after = before[start:], after[start:]
	for min(len(before), len(after)) > 0 && slices.Equal(before[len(before)-size:], after[len(after)-size:]) {
		before, after = before[:len(before)-size], after[:len(after)-size]
	}
	if len(before)+len(after) == 0 {
		return []lsp.SemanticTokensEdit{}
	}
	return []lsp.SemanticTokensEdit{{Start: uint32(start), DeleteCount: uint32(len(before)), Data: after}}
}
