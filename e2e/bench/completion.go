package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	wordsTyped   = 3
	lettersTyped = 8
	keyGap       = 80 * time.Millisecond

	invoked, whileIncomplete = 1, 3
)

type completionList struct {
	IsIncomplete bool
	Items        []json.RawMessage
	ItemDefaults struct{ Data json.RawMessage }
}

func (l *completionList) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte("[")) {
		return json.Unmarshal(data, &l.Items)
	}
	type plain completionList
	return json.Unmarshal(data, (*plain)(l))
}

func (l *completionList) find(label string) json.RawMessage {
	for _, item := range l.Items {
		var fields struct{ Label string }
		if bytes.Contains(item, []byte(`"`+label+`"`)) && json.Unmarshal(item, &fields) == nil && fields.Label == label {
			return item
		}
	}
	return nil
}

func (c *client) askCompletion(path string, at position, trigger int) *exchange {
	return c.request("textDocument/completion", object{"textDocument": documentAt(path), "position": at, "context": object{"triggerKind": trigger}})
}

// A typedWord is what an editor saw while a word was typed.
type typedWord struct {
	lists               []*completionList // the list in hand after each letter
	wait                float64
	bytes, largestReply int
}

// typeWord asks at the first letter, and again only while the list says that
// it is incomplete; an eager editor asks at every letter. A letter follows the
// one before by keyGap, or a late reply.
func (t *trial) typeWord(c *client, letters string, eager bool) (word typedWord, err error) {
	path, start := t.project.document.path, t.project.document.scratch()
	var list *completionList
	t.sleep(pause)
	for i, letter := range letters {
		at, next := start.right(i), time.Now().Add(keyGap)
		c.edit(path, span{at, at}, string(letter))
		var e *exchange
		if list != nil && list.IsIncomplete {
			e = c.askCompletion(path, at.right(1), whileIncomplete)
		} else if list == nil || eager {
			e = c.askCompletion(path, at.right(1), invoked)
		}
		c.pull(path)
		if e != nil {
			list = &completionList{}
			if err := c.decode(e, list); err != nil {
				return word, err
			}
			if len(list.Items) == 0 {
				return word, fmt.Errorf("no completions for %q", letters[:i+1])
			}
			word.wait += e.wait()
			word.bytes += len(e.reply.body)
			word.largestReply = max(word.largestReply, len(e.reply.body))
		}
		word.lists = append(word.lists, list)
		t.sleep(time.Until(next))
	}
	return word, nil
}

// accept checks that the list offers name with an import, and clears the word away.
func (t *trial) accept(c *client, word typedWord, name string) error {
	list := word.lists[len(word.lists)-1]
	item := list.find(name)
	if item == nil {
		return fmt.Errorf("%s is not among the %d completions after %d letters", name, len(list.Items), len(word.lists))
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(item, &fields); err != nil {
		return err
	}
	if fields["data"] == nil && list.ItemDefaults.Data != nil {
		fields["data"] = list.ItemDefaults.Data
	}
	type edit struct{ NewText string }
	var resolved struct{ AdditionalTextEdits []edit }
	e, err := c.call("completionItem/resolve", fields, &resolved)
	if err != nil {
		return err
	}
	// A name from a namespace that the file imports already is qualified instead.
	imports := func(e edit) bool { return strings.Contains(e.NewText, name) || strings.HasSuffix(e.NewText, ".") }
	if !slices.ContainsFunc(resolved.AdditionalTextEdits, imports) {
		return fmt.Errorf("completing %s does not import it: %s", name, brief(e.result))
	}
	t.clearScratch(c, len(word.lists))
	return nil
}

func (t *trial) clearScratch(c *client, length int) {
	start := t.project.document.scratch()
	c.change(t.project.document.path, span{start, start.right(length)}, "")
}

func (t *trial) completeWords(c *client) error {
	if t.project.imports == nil {
		return fmt.Errorf("the project has no %d exports to tell apart by %d letters", wordsTyped, lettersTyped)
	}
	for i, names := range [wordsTyped]struct{ wait, bytes string }{{wait: firstWord}, {nextWord, wordBytes}, {eagerWord, eagerBytes}} {
		export := t.project.imports[i]
		word, err := t.typeWord(c, export[:lettersTyped], names.wait == eagerWord)
		if err != nil {
			return err
		}
		if err := t.accept(c, word, export); err != nil {
			return err
		}
		t.record(names.wait, word.wait)
		t.record(names.bytes, float64(word.bytes)/1000)
	}
	return nil
}

// exportsScript types a word that starts 30,000 exports, and whose every prefix is one.
func exportsScript(t *trial) error {
	c, _, err := t.launchToError(0)
	if err != nil {
		return err
	}
	t.sleep(pauseAfterLoad - pause)
	word, err := t.typeWord(c, crowdedWord, false)
	if err != nil {
		return err
	}
	for i, list := range word.lists {
		if exact := crowdedWord[:i+1]; list.find(exact) == nil {
			return fmt.Errorf("the exact match %s is not among the %d completions", exact, len(list.Items))
		}
	}
	if err := t.accept(c, word, crowdedWord); err != nil {
		return err
	}
	t.record(exportsWait, word.wait)
	t.record(exportsReply, float64(word.largestReply)/1000)
	return nil
}
