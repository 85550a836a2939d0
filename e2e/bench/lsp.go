package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"
)

type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type span struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

func (p position) right(by int) position { return position{p.Line, p.Character + by} }

// A driver is the part of the script that bare tsserver can follow too.
type driver interface {
	open(path, text string)
	change(path string, replaced span, text string)
	hover(path string, at position) (*exchange, error)
	awaitError(mistake) (time.Time, error)
}

// A client is the editor that every LSP server sees.
type client struct {
	*process
	exchanges
	problems    *problemLog
	settings    object
	initialized time.Time
	pulls       bool
	version     int
}

type message struct {
	ID     json.RawMessage `json:"id"`
	Method string          `json:"method"`
	Params json.RawMessage `json:"params"`
	Result json.RawMessage `json:"result"`
	Error  json.RawMessage `json:"error"`
}

func uriOf(path string) string { return (&url.URL{Scheme: "file", Path: path}).String() }

func documentAt(path string) object { return object{"uri": uriOf(path)} }

func (t *trial) connect() (*client, error) {
	how := t.server.launch(t.work)
	p, err := t.start(how.command)
	if err != nil {
		return nil, err
	}
	c := &client{process: p, problems: newProblemLog(), settings: how.settings}
	go p.read(c.handle)
	root := uriOf(t.project.root)
	params := object{
		"processId": os.Getpid(), "rootUri": root, "workspaceFolders": []object{{"uri": root, "name": t.project.name}},
		"capabilities": json.RawMessage(t.work.capabilities),
	}
	if how.options != nil {
		params["initializationOptions"] = how.options
	}
	var result struct {
		Capabilities struct{ HoverProvider, CompletionProvider, DiagnosticProvider any }
	}
	greeting, err := c.call("initialize", params, &result)
	if err != nil {
		return nil, err
	}
	if result.Capabilities.HoverProvider == nil || result.Capabilities.CompletionProvider == nil {
		return nil, fmt.Errorf("initialize offers no hover or no completion: %s", brief(greeting.result))
	}
	c.initialized, c.pulls = greeting.reply.at, result.Capabilities.DiagnosticProvider != nil
	c.notify("initialized", object{})
	if how.settings != nil {
		c.notify("workspace/didChangeConfiguration", object{"settings": how.settings})
	}
	p.farewell = func() {
		if p.await(c.request("shutdown", nil)) == nil {
			c.notify("exit", nil)
		}
	}
	return c, nil
}

func (c *client) send(fields object, params any) {
	if fields["jsonrpc"] = "2.0"; params != nil {
		fields["params"] = params
	}
	body, err := json.Marshal(fields)
	if err != nil {
		c.end(err)
		return
	}
	c.write(fmt.Appendf(nil, "Content-Length: %d\r\n\r\n%s", len(body), body))
}

func (c *client) notify(method string, params any) { c.send(object{"method": method}, params) }

func (c *client) request(method string, params any) *exchange {
	id, e := c.begin(method)
	c.send(object{"id": id, "method": method}, params)
	return e
}

func (c *client) decode(e *exchange, result any) error {
	if err := c.await(e); err != nil {
		return err
	}
	if err := json.Unmarshal(e.result, result); err != nil {
		return fmt.Errorf("%s: %w", e.method, err)
	}
	return nil
}

func (c *client) call(method string, params, result any) (*exchange, error) {
	e := c.request(method, params)
	return e, c.decode(e, result)
}

func (c *client) handle(f frame) error {
	var m message
	if err := json.Unmarshal(f.body, &m); err != nil {
		return err
	}
	switch {
	case m.Method == "":
		var failure error
		if m.Error != nil {
			failure = errors.New(brief(m.Error))
		}
		id, err := strconv.Atoi(string(m.ID))
		if err != nil {
			return fmt.Errorf("a reply to no request: %s", brief(f.body))
		}
		c.finish(id, f, m.Result, failure)
	case m.ID != nil:
		go c.send(object{"id": m.ID, "result": c.answer(m)}, nil)
	case m.Method == "textDocument/publishDiagnostics":
		var published struct {
			URI         string
			Diagnostics []diagnostic
		}
		if err := json.Unmarshal(m.Params, &published); err != nil {
			return err
		}
		uri, err := url.Parse(published.URI)
		if err != nil {
			return err
		}
		c.problems.add(problemReport{uri.Path, errorsAmong(published.Diagnostics), f.at})
	}
	return nil
}

func (c *client) answer(m message) any {
	var params struct{ Items []struct{ Section string } }
	if m.Method != "workspace/configuration" || json.Unmarshal(m.Params, &params) != nil {
		return nil
	}
	sections := make([]any, len(params.Items))
	for i, item := range params.Items {
		sections[i] = c.settings
		for key := range strings.FieldsFuncSeq(item.Section, func(r rune) bool { return r == '.' }) {
			parent, _ := sections[i].(object)
			sections[i] = parent[key]
		}
	}
	return sections
}

type diagnostic struct {
	Range    span
	Severity int
	Code     json.RawMessage
	Message  string
}

func errorsAmong(diagnostics []diagnostic) (problems []problem) {
	for _, d := range diagnostics {
		if d.Severity <= 1 {
			problems = append(problems, problem{d.Range.Start.Line, strings.Trim(string(d.Code), `"`), d.Message})
		}
	}
	return problems
}

// pull asks a server that offers it for diagnostics, as Neovim does after each open and edit.
func (c *client) pull(path string) {
	if !c.pulls {
		return
	}
	e := c.request("textDocument/diagnostic", object{"textDocument": documentAt(path)})
	go func() {
		var report struct{ Items []diagnostic }
		if c.decode(e, &report) == nil { // A server may refuse a pull that an edit has overtaken.
			c.problems.add(problemReport{path, errorsAmong(report.Items), e.reply.at})
		}
	}()
}

func (c *client) open(path, text string) {
	language := "typescript"
	if strings.HasSuffix(path, ".tsx") {
		language = "typescriptreact"
	}
	c.notify("textDocument/didOpen", object{"textDocument": object{"uri": uriOf(path), "languageId": language, "version": 0, "text": text}})
	c.pull(path)
}

func (c *client) change(path string, replaced span, text string) {
	c.edit(path, replaced, text)
	c.pull(path)
}

func (c *client) edit(path string, replaced span, text string) {
	c.version++
	c.notify("textDocument/didChange", object{
		"textDocument":   object{"uri": uriOf(path), "version": c.version},
		"contentChanges": []object{{"range": replaced, "text": text}},
	})
}

func (c *client) hover(path string, at position) (*exchange, error) {
	var result struct{ Contents json.RawMessage }
	e, err := c.call("textDocument/hover", object{"textDocument": documentAt(path), "position": at}, &result)
	if err == nil {
		e.result = result.Contents
	}
	return e, err
}

func (c *client) awaitError(m mistake) (time.Time, error) { return c.problems.await(c.ctx, m) }
