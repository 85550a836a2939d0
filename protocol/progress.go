package protocol

import (
	"fmt"
	"sync"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
)

// progress may not use its token before the editor has agreed to it, and
// never makes its caller wait for that.
type progress struct {
	editor *editor
	token  string

	mu           sync.Mutex
	begun, ended bool
	latest       progressValue
}

type progressValue struct {
	Kind       string `json:"kind"`
	Title      string `json:"title,omitzero"`
	Message    string `json:"message,omitzero"`
	Percentage *int   `json:"percentage,omitzero"`
}

func (e *editor) Progress(title string) engine.Progress {
	p := &progress{editor: e, token: fmt.Sprint("tsferry/", e.lastProgress.Add(1))}
	if !e.session.client.Progress {
		return p
	}
	e.ask("window/workDoneProgress/create", &lsp.WorkDoneProgressCreateParams{Token: lsp.String(p.token)}, func(_ jsontext.Value, err error) {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.begun = err == nil; p.begun {
			p.latest.Kind, p.latest.Title = "begin", title
			p.send(p.latest)
		}
		if p.begun && p.ended {
			p.send(progressValue{Kind: "end"})
		}
	})
	return p
}

func (p *progress) Report(message string, percentage int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.latest = progressValue{Kind: "report", Message: message}
	if percentage >= 0 {
		p.latest.Percentage = new(min(percentage, 100))
	}
	if p.begun && !p.ended {
		p.send(p.latest)
	}
}

func (p *progress) End() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.begun && !p.ended {
		p.send(progressValue{Kind: "end"})
	}
	p.ended = true
}

func (p *progress) send(value progressValue) {
	p.editor.Notify("$/progress", &lsp.ProgressParams{Token: lsp.String(p.token), Value: engine.Encode(value)})
}
