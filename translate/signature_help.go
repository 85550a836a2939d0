package translate

import (
	"slices"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

type signatureParams struct {
	positionParams
	Context struct {
		TriggerCharacter string `json:"triggerCharacter"`
		IsRetrigger      bool   `json:"isRetrigger"`
	} `json:"context"`
}

type signatureItem struct {
	tsserver.Documented
	Prefix     tsserver.Parts `json:"prefixDisplayParts"`
	Suffix     tsserver.Parts `json:"suffixDisplayParts"`
	Separator  tsserver.Parts `json:"separatorDisplayParts"`
	IsVariadic bool           `json:"isVariadic"`
	Parameters []struct {
		Display       tsserver.Parts `json:"displayParts"`
		Documentation tsserver.Parts `json:"documentation"`
	} `json:"parameters"`
}

type triggerReason struct {
	Kind      string `json:"kind"`
	Character string `json:"triggerCharacter,omitzero"`
}

func signatureHelp(c *call, params signatureParams) (*lsp.SignatureHelp, error) {
	reason := triggerReason{Kind: "invoked"}
	if params.Context.IsRetrigger {
		reason = triggerReason{"retrigger", params.Context.TriggerCharacter}
	} else if params.Context.TriggerCharacter != "" {
		reason = triggerReason{"characterTyped", params.Context.TriggerCharacter}
	}
	found, err := ask[struct {
		Items         []signatureItem `json:"items"`
		SelectedItem  int             `json:"selectedItemIndex"`
		ArgumentIndex int             `json:"argumentIndex"`
	}](c, "signatureHelp", struct {
		tsserver.LocationArgs
		Reason triggerReason `json:"triggerReason"`
	}{c.at(params.Position), reason})
	if err != nil || len(found.Items) == 0 {
		return nil, err
	}
	help := &lsp.SignatureHelp{ActiveSignature: new(uint32(max(found.SelectedItem, 0)))}
	for i, item := range found.Items {
		active := found.ArgumentIndex
		if item.IsVariadic {
			active = min(active, len(item.Parameters)-1)
		}
		signature, activeParameter := c.signature(item), lsp.NewNullable(uint32(max(active, 0)))
		if c.View.Client.SignatureActiveParameter {
			signature.ActiveParameter = activeParameter
		}
		if i == found.SelectedItem {
			help.ActiveParameter = activeParameter
		}
		help.Signatures = append(help.Signatures, signature)
	}
	return help, nil
}

func (c *call) signature(item signatureItem) lsp.SignatureInformation {
	m := markup{c.files, c.View.Client.SignatureMarkdown}
	// Each parameter carries its own.
	item.Tags = slices.DeleteFunc(item.Tags, func(tag tsserver.Tag) bool { return tag.Name == "param" })
	signature := lsp.SignatureInformation{Label: item.Prefix.String(), Documentation: m.field(item.Documented), Parameters: []lsp.ParameterInformation{}}
	for i, parameter := range item.Parameters {
		if i > 0 {
			signature.Label += item.Separator.String()
		}
		start := text.Width(signature.Label, c.Document.Encoding)
		signature.Label += parameter.Display.String()
		information := lsp.ParameterInformation{
			Label:         lsp.String(parameter.Display.String()),
			Documentation: m.field(tsserver.Documented{Documentation: parameter.Documentation}),
		}
		if c.View.Client.SignatureLabelOffsets {
			information.Label = lsp.ParameterInformationLabelTuple{uint32(start), uint32(text.Width(signature.Label, c.Document.Encoding))}
		}
		signature.Parameters = append(signature.Parameters, information)
	}
	signature.Label += item.Suffix.String()
	return signature
}
