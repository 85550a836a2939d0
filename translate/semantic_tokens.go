package translate

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/tsserver"
)

const (
	// Tokens for more text than this yield to typing, like a check.
	largeStretch = 32 << 10
	// maxFullTokens is the largest file that gets tokens all at once.
	maxFullTokens = 2 << 20
	// rememberedResults bounds the files that can get a delta.
	rememberedResults = 64
)

var tokenLegend = lsp.SemanticTokensLegend{
	TokenTypes: []string{
		"class", "enum", "interface", "namespace", "typeParameter", "type",
		"parameter", "variable", "enumMember", "property", "function", "method",
	},
	TokenModifiers: []string{"declaration", "static", "async", "readonly", "defaultLibrary", "local"},
}

// lastResultID is shared by all engines, since an editor may quote one's id to its successor.
var lastResultID atomic.Uint64

type tokenKey struct {
	session int
	path    string
}

type tokenMemory = lru.Cache[tokenKey, *lsp.SemanticTokens]

func newTokenMemory() *tokenMemory {
	memory, _ := lru.New[tokenKey, *lsp.SemanticTokens](rememberedResults) // It fails only for a size below 1.
	return memory
}

type fullTokensParams struct {
	PreviousResultID string `json:"previousResultId"`
}

func semanticTokensFull(c *call, params fullTokensParams) (any, error) {
	if c.Document.Len() > maxFullTokens {
		return nil, fmt.Errorf("a file over %d MiB gets semantic tokens only by range", maxFullTokens>>20)
	}
	tokens, err := c.tokensBetween(0, c.Document.Len())
	if err != nil {
		return nil, err
	}
	tokens.ResultID = new("t" + strconv.FormatUint(lastResultID.Add(1), 10))
	key := tokenKey{c.View.Session, c.Document.Path}
	previous, remembered := c.engine.tokens.Get(key)
	c.engine.tokens.Add(key, tokens)
	if !remembered || *previous.ResultID != params.PreviousResultID {
		return tokens, nil
	}
	return &lsp.SemanticTokensDelta{ResultID: tokens.ResultID, Edits: tokenEdits(previous.Data, tokens.Data)}, nil
}

// tokenEdits replaces whole tokens, as some editors cannot splice inside one.
func tokenEdits(before, after []uint32) []lsp.SemanticTokensEdit {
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

func semanticTokensRange(c *call, params rangeParams) (*lsp.SemanticTokens, error) {
	return c.tokensBetween(c.Document.Offsets(params.Range))
}

func (c *call) tokensBetween(start, end int) (*lsp.SemanticTokens, error) {
	if err := c.engine.pair.Require(4, 1, "semantic tokens"); err != nil {
		return nil, err
	}
	if end-start > largeStretch {
		c.rank.Priority = tsserver.Checking
	}
	found, err := ask[struct {
		Spans []int `json:"spans"`
	}](c, "encodedSemanticClassifications-full", struct {
		tsserver.StretchArgs
		Format string `json:"format"`
	}{c.stretch(start, end), "2020"})
	// Each is a UTF-16 offset, a length and a code. A plugin's need not be in order.
	spans := slices.Collect(slices.Chunk(found.Spans[:len(found.Spans)/3*3], 3))
	slices.SortStableFunc(spans, func(a, b []int) int { return cmp.Compare(a[0], b[0]) })
	tokens := &lsp.SemanticTokens{Data: make([]uint32, 0, 5*len(spans))}
	var last lsp.Position
	for _, span := range spans {
		token := c.Document.Range(c.Document.UTF16Offset(span[0]), c.Document.UTF16Offset(span[0]+span[1]))
		kind, column := span[2]>>8-1, token.Start.Character
		if kind < 0 || kind >= len(tokenLegend.TokenTypes) || token.End.Line != token.Start.Line {
			continue
		}
		if token.Start.Line == last.Line {
			column -= last.Character
		}
		tokens.Data = append(tokens.Data, token.Start.Line-last.Line, column, token.End.Character-token.Start.Character, uint32(kind), uint32(span[2]&0xFF))
		last = token.Start
	}
	return tokens, err
}
