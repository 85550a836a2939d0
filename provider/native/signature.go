package native

import (
	"context"
	"slices"

	lsp "go.lsp.dev/protocol"
)

const signatureHelpMethod = "textDocument/signatureHelp"

type signatures struct {
	Signatures []struct {
		Label         string  `json:"label"`
		Documentation *markup `json:"documentation,omitzero"`
		Parameters    []struct {
			Label         string  `json:"label"`
			Documentation *markup `json:"documentation,omitzero"`
		} `json:"parameters"`
		ActiveParameter *uint32 `json:"activeParameter,omitzero"`
	} `json:"signatures"`
	ActiveSignature int     `json:"activeSignature"`
	ActiveParameter *uint32 `json:"activeParameter,omitzero"`
}

type signatureContext struct {
	Kind      lsp.SignatureHelpTriggerKind `json:"triggerKind"`
	Character string                       `json:"triggerCharacter,omitzero"`
	Retrigger bool                         `json:"isRetrigger"`
}

func signatureHelp(ctx context.Context, r *request) (any, error) {
	var params withContext[signatureContext]
	var err error
	if params.documentParams, err = r.place(&params); err != nil {
		return nil, err
	}
	typed := params.Context.Kind == lsp.SignatureHelpTriggerKindTriggerCharacter
	if params.Context.Kind == 0 || typed && !slices.Contains([]string{"(", ",", "<", ")"}, params.Context.Character) {
		params.Context = signatureContext{Kind: lsp.SignatureHelpTriggerKindInvoked}
	}
	help, err := decoded[*signatures](r.ask(ctx, r.Method, params))
	if help == nil {
		return nil, err
	}
	for i := range help.Signatures {
		signature := &help.Signatures[i]
		r.adapt(signature.Documentation, r.client().SignatureMarkdown)
		for _, parameter := range signature.Parameters {
			r.adapt(parameter.Documentation, r.client().SignatureMarkdown)
		}
		if i == help.ActiveSignature && signature.ActiveParameter != nil {
			help.ActiveParameter = signature.ActiveParameter
		}
		if !r.client().SignatureActiveParameter {
			signature.ActiveParameter = nil
		}
	}
	return help, nil
}
