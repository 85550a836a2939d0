package main

import (
	"encoding/json"
	"errors"
	"strconv"
	"time"
)

// A floor drives one tsserver directly: a whole-file check at once after each edit, and nothing else.
type floor struct {
	*process
	exchanges
	problems *problemLog
}

func (t *trial) startFloor() (*floor, error) {
	p, err := t.start(t.server.launch(t.work).command)
	if err != nil {
		return nil, err
	}
	f := &floor{process: p, problems: newProblemLog()}
	go p.read(f.handle)
	return f, nil
}

func (f *floor) request(command string, arguments object) *exchange {
	seq, e := f.begin(command)
	line, err := json.Marshal(object{"seq": seq, "type": "request", "command": command, "arguments": arguments})
	if err != nil {
		f.end(err)
	}
	f.write(append(line, '\n'))
	return e
}

func (f *floor) handle(received frame) error {
	var m struct {
		Type, Event, Message string
		Request              int `json:"request_seq"`
		Success              bool
		Body                 json.RawMessage
	}
	if err := json.Unmarshal(received.body, &m); err != nil {
		return err
	}
	switch {
	case m.Type == "response" && m.Success:
		f.finish(m.Request, received, m.Body, nil)
	case m.Type == "response":
		f.finish(m.Request, received, nil, errors.New(m.Message))
	case m.Event == "semanticDiag":
		var body struct {
			File        string
			Diagnostics []struct {
				Start struct{ Line int }
				Code  int
				Text  string
			}
		}
		if err := json.Unmarshal(m.Body, &body); err != nil {
			return err
		}
		report := problemReport{path: body.File, at: received.at}
		for _, d := range body.Diagnostics {
			report.problems = append(report.problems, problem{d.Start.Line - 1, strconv.Itoa(d.Code), d.Text})
		}
		f.problems.add(report)
	}
	return nil
}

func (p position) oneBased() object { return object{"line": p.Line + 1, "offset": p.Character + 1} }

func (f *floor) update(path string, update object) {
	f.request("updateOpen", update)
	f.request("geterr", object{"files": []string{path}, "delay": 0})
}

func (f *floor) open(path, text string) {
	f.update(path, object{"openFiles": []object{{"file": path, "fileContent": text}}})
}

func (f *floor) change(path string, replaced span, text string) {
	edit := object{"start": replaced.Start.oneBased(), "end": replaced.End.oneBased(), "newText": text}
	f.update(path, object{"changedFiles": []object{{"fileName": path, "textChanges": []object{edit}}}})
}

func (f *floor) hover(path string, at position) (*exchange, error) {
	arguments := at.oneBased()
	arguments["file"] = path
	e := f.request("quickinfo", arguments)
	return e, f.await(e)
}

func (f *floor) awaitError(m mistake) (time.Time, error) { return f.problems.await(f.ctx, m) }
