package translate

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/tsserver"
)

// markup writes JSDoc as Markdown or as plain text. Its prose is Markdown as
// authored; names, types and examples are text, and are quoted as such.
type markup struct {
	files    *files
	markdown bool
}

func (m markup) content(sections ...string) *lsp.MarkupContent {
	sections = slices.DeleteFunc(sections, func(s string) bool { return strings.TrimSpace(s) == "" })
	content := &lsp.MarkupContent{Kind: lsp.MarkupKindPlainText, Value: strings.Join(sections, "\n\n")}
	if m.markdown {
		content.Kind = lsp.MarkupKindMarkdown
	}
	return content
}

// field is for documentation members, which every editor takes as a plain string. It is nil when there is nothing to say.
func (m markup) field(doc tsserver.Documented) lsp.InlayHintTooltip {
	switch content := m.content(m.documentation(doc)...); {
	case content.Value == "":
		return nil
	case m.markdown:
		return content
	default:
		return lsp.String(content.Value)
	}
}

func (m markup) documentation(doc tsserver.Documented) []string {
	sections := []string{m.prose(doc.Documentation)}
	for _, tag := range doc.Tags {
		sections = append(sections, m.tag(tag))
	}
	return sections
}

var backticks = regexp.MustCompile("`+")

// fence is a run of backticks that code does not hold.
func fence(code string, least int) string {
	for _, run := range backticks.FindAllString(code, -1) {
		least = max(least, len(run)+1)
	}
	return strings.Repeat("`", least)
}

func (m markup) codeBlock(code string) string {
	if !m.markdown || code == "" {
		return code
	}
	return fence(code, 3) + "typescript\n" + code + "\n" + fence(code, 3)
}

func (m markup) code(code string) string {
	if !m.markdown {
		return code
	}
	quote := fence(code, 1)
	if len(quote) > 1 {
		code = " " + code + " "
	}
	return quote + code + quote
}

var (
	markdownEscaper = strings.NewReplacer(`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "<", `\<`, ">", `\>`)
	targetEscaper   = strings.NewReplacer("(", "%28", ")", "%29", " ", "%20", "<", "%3C", ">", "%3E")
	namedTagText    = regexp.MustCompile(`(?s)^(\S+)\s*(?:-\s+)?(.*)$`)
	exampleCaption  = regexp.MustCompile(`(?s)^\s*<caption>(.*?)</caption>\s*(.*)$`)
	webAddress      = regexp.MustCompile(`(?s)^(https?://[^\s|]+)[\s|]*(.*)$`)
	// unparsedLink is how versions before 4.3 leave every link.
	unparsedLink = regexp.MustCompile(`\{@(link|linkcode|linkplain) +([^}]+)\}`)
)

func (m markup) tag(tag tsserver.Tag) string {
	label, body := "@"+tag.Name, strings.TrimSpace(m.prose(tag.Text))
	if m.markdown {
		label = "*" + markdownEscaper.Replace(label) + "*"
	}
	switch tag.Name {
	case "param", "arg", "argument", "template", "typeParam", "property", "prop", "augments", "extends":
		if named := namedTagText.FindStringSubmatch(body); named != nil {
			label, body = label+" "+m.code(named[1]), named[2]
		}
	case "example":
		if body = tag.Text.String(); strings.TrimSpace(body) == "" {
			return label
		}
		if caption := exampleCaption.FindStringSubmatch(body); caption != nil {
			label, body = label+" "+caption[1], caption[2]
		}
		if !strings.Contains(body, "\n```") && !strings.HasPrefix(strings.TrimSpace(body), "```") {
			body = m.codeBlock(body)
		}
		return label + "\n" + body
	case "default", "defaultValue":
		if body != "" && !strings.ContainsAny(body, "`\n") {
			body = m.code(body)
		}
	}
	switch {
	case body == "":
		return label
	case strings.HasPrefix(body, "```"):
		return label + "\n" + body
	}
	return label + " — " + body
}

type link struct {
	name, label string
	target      *tsserver.FileSpan
	asCode      bool
}

// prose joins parts, in which a link is bracketed by two parts of kind link.
func (m markup) prose(parts tsserver.Parts) string {
	var out strings.Builder
	var open *link
	for _, part := range parts {
		switch {
		case part.Kind == "link" && open == nil:
			open = &link{asCode: strings.HasPrefix(part.Text, "{@linkcode")}
		case part.Kind == "link":
			out.WriteString(m.link(*open))
			open = nil
		case open != nil && part.Kind == "linkName":
			open.name, open.target = part.Text, part.Target
		case open != nil:
			open.label += part.Text
		default:
			out.WriteString(unparsedLink.ReplaceAllStringFunc(part.Text, func(found string) string {
				fields := unparsedLink.FindStringSubmatch(found)
				return m.link(link{label: fields[2], asCode: fields[1] == "linkcode"})
			}))
		}
	}
	return out.String()
}

func (m markup) link(l link) string {
	label, address := strings.TrimLeft(strings.TrimSpace(l.label), "| "), ""
	if web := webAddress.FindStringSubmatch(l.name + l.label); web != nil && l.target == nil {
		address, label = web[1], web[2]
		l.name = address
	} else if l.target != nil {
		target := m.files.location(*l.target)
		address = fmt.Sprintf("%s#L%d,%d", target.URI, target.Range.Start.Line+1, target.Range.Start.Character+1)
	}
	if label == "" {
		label = l.name
	}
	switch {
	case !m.markdown && l.target == nil && address != "" && address != label:
		return label + " (" + address + ")"
	case !m.markdown:
		return label
	case l.asCode:
		label = m.code(label)
	default:
		label = markdownEscaper.Replace(label)
	}
	if address == "" {
		return label
	}
	return "[" + label + "](" + targetEscaper.Replace(address) + ")"
}
