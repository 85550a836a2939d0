package daemon

import (
	"bytes"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

const configurePlugin = "typescriptTools/configurePlugin"

// journal is what an editor has said that a new session must hear too.
type journal struct {
	initialize *message
	encoding   text.Encoding
	// setup has the settings, folders and plugin configuration, in order. A
	// push may be a patch, so only a repeat makes an earlier one needless.
	setup []setupStep
	// documents has the last touched last.
	documents []*document
	// edits counts the changes of text, which outdate a request's positions.
	edits int
}

type setupStep struct {
	subject string
	message
}

type document struct {
	text.Document
	identity string
	// refused is the edit that put the text out of step, as a new session must also find.
	refused *message
}

type documentItem struct {
	URI        string  `json:"uri"`
	LanguageID string  `json:"languageId"`
	Version    int32   `json:"version"`
	Text       *string `json:"text"`
}

type documentParams struct {
	Item documentItem `json:"textDocument"`
}

type pluginParams struct {
	Name          string         `json:"pluginName"`
	Configuration jsontext.Value `json:"configuration"`
}

// record passes over what the session would refuse.
func (j *journal) record(m message) {
	switch {
	case j.initialize == nil && m.Method == "initialize" && m.isRequest():
		var params struct {
			Capabilities jsontext.Value `json:"capabilities"`
		}
		_ = engine.Decode(m.Params, &params)
		j.initialize, j.encoding = &m, engine.NewClient("", params.Capabilities).Encoding
	case j.initialize == nil:
	case m.Method == configurePlugin:
		var params pluginParams
		if engine.Decode(m.Params, &params) == nil {
			j.configurePlugin(params)
		}
	case m.Method == "workspace/executeCommand" && m.isRequest():
		var params struct {
			Command   string           `json:"command"`
			Arguments []jsontext.Value `json:"arguments"`
		}
		var name string
		if engine.Decode(m.Params, &params) == nil && params.Command == "_typescript.configurePlugin" &&
			len(params.Arguments) > 1 && decode(params.Arguments[0], &name) == nil {
			j.configurePlugin(pluginParams{name, params.Arguments[1]})
		}
	case m.ID == nil:
		j.recordNotification(m)
	}
}

func (j *journal) recordNotification(m message) {
	switch m.Method {
	case "initialized", "workspace/didChangeConfiguration", "workspace/didChangeWorkspaceFolders":
		j.addStep(m.Method+string(m.Params), m)
	case "textDocument/didOpen":
		var params documentParams
		if engine.Decode(m.Params, &params) == nil && params.Item.URI != "" && params.Item.Text != nil {
			item := params.Item
			j.take(item.URI)
			j.documents = append(j.documents, &document{identity: text.Identity(item.URI), Document: text.Document{
				Text: text.New(*item.Text), URI: item.URI, LanguageID: item.LanguageID, Version: item.Version, Encoding: j.encoding,
			}})
		}
	case "textDocument/didChange":
		if open := j.take(uriOf(m)); open != nil {
			open.change(m)
			j.documents = append(j.documents, open)
		}
	case "textDocument/didClose":
		j.take(uriOf(m))
	case rpc.Dropped:
		var dropped rpc.DroppedParams
		_ = decode(m.Params, &dropped)
		for _, open := range j.documents {
			if strings.Contains(strings.ReplaceAll(dropped.Head, `\/`, "/"), string(encode(open.URI))) {
				open.refused = &m
			}
		}
	}
}

func (j *journal) configurePlugin(params pluginParams) {
	if params.Name != "" && params.Configuration != nil {
		j.addStep(configurePlugin+params.Name, notification(configurePlugin, params))
	}
}

func (j *journal) addStep(subject string, m message) {
	j.setup = slices.DeleteFunc(j.setup, func(step setupStep) bool { return step.subject == subject })
	j.setup = append(j.setup, setupStep{subject, m})
}

func uriOf(m message) string {
	var params struct {
		Item struct {
			URI string `json:"uri"`
		} `json:"textDocument"`
	}
	_ = engine.Decode(m.Params, &params) // No document has the empty URI.
	return params.Item.URI
}

func (j *journal) find(uri string) int {
	identity := text.Identity(uri)
	return slices.IndexFunc(j.documents, func(open *document) bool { return open.identity == identity })
}

// take removes a document that is about to change, and returns it if it was open.
func (j *journal) take(uri string) *document {
	i := j.find(uri)
	if i < 0 {
		return nil
	}
	open := j.documents[i]
	j.documents = slices.Delete(j.documents, i, i+1)
	j.edits++
	return open
}

func (d *document) change(m message) {
	var params struct {
		Item    documentItem  `json:"textDocument"`
		Changes []text.Change `json:"contentChanges"`
	}
	if engine.Decode(m.Params, &params) != nil {
		d.refused = &m
		return
	}
	if slices.ContainsFunc(params.Changes, func(change text.Change) bool { return change.Range == nil }) {
		d.refused = nil
	}
	d.Version, d.Text = params.Item.Version, d.Changed(params.Changes, d.Encoding)
}

func (j *journal) isInitialize(id jsontext.Value) bool {
	return j.initialize != nil && bytes.Equal(j.initialize.ID, id)
}

// replay is what brings a new session to where the last one was.
func (j *journal) replay() (messages []message) {
	if j.initialize == nil {
		return nil
	}
	messages = append(messages, *j.initialize)
	for _, step := range j.setup {
		messages = append(messages, step.message)
	}
	for _, open := range j.documents {
		item := documentItem{open.URI, open.LanguageID, open.Version, new(open.String())}
		messages = append(messages, notification("textDocument/didOpen", documentParams{item}))
		if open.refused != nil {
			messages = append(messages, *open.refused)
		}
	}
	return messages
}
