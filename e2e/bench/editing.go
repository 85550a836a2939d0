package main

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"
)

// The pauses are fixed, so that no server is waited for while it works ahead.
const (
	pauseAfterLoad     = time.Second
	pauseAfterFirstUse = 4 * time.Second
	pause              = 400 * time.Millisecond
	hoverGap           = 20 * time.Millisecond
	edits, hovers      = 3, 20
)

func editingScript(t *trial) error {
	if t.server.name == bareTSServer {
		return floorScript(t)
	}
	c, err := t.connect()
	if err != nil {
		return err
	}
	t.record(initializeReply, c.sinceLaunch(c.initialized))
	doc := t.project.document
	c.open(doc.path, doc.text(0))
	if err := t.outline(c); err != nil {
		return err
	}
	if err := t.diagnoseAndHover(c, c.process); err != nil {
		return err
	}
	return t.inOrder(
		step{func() error { return t.completeWords(c) }, []string{firstWord, nextWord, wordBytes, eagerWord, eagerBytes}},
		step{func() error { return t.settledMemory(c.process, ownMemory, totalMemory) }, []string{ownMemory, totalMemory}},
		step{func() error { return t.burst(c) }, []string{burstCPU}},
		step{func() error { return t.idle(c) }, []string{idleOwnCPU, idleTotalCPU}},
		step{func() error { return t.busy(c) }, []string{busyHover, busyCompletion}},
	)
}

func floorScript(t *trial) error {
	f, err := t.startFloor()
	if err != nil {
		return err
	}
	f.open(t.project.document.path, t.project.document.text(0))
	return t.diagnoseAndHover(f, f.process)
}

type step struct {
	run      func() error
	measures []string
}

func (t *trial) inOrder(steps ...step) error {
	for _, s := range steps {
		if t.wants(s.measures...) {
			if err := s.run(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *trial) outline(c *client) error {
	type symbol struct{ Name string }
	var symbols []symbol
	e, err := c.call("textDocument/documentSymbol", object{"textDocument": documentAt(t.project.document.path)}, &symbols)
	if err != nil {
		return err
	}
	if !slices.Contains(symbols, symbol{"BenchFar"}) || !slices.Contains(symbols, symbol{"benchProbe"}) {
		return fmt.Errorf("the outline lacks the file's first or last declaration: %s", brief(e.result))
	}
	t.record(outlineReply, c.sinceLaunch(e.reply.at))
	return nil
}

func (t *trial) diagnoseAndHover(d driver, p *process) error {
	doc := t.project.document
	at, err := d.awaitError(doc.near(0).mistake)
	if err != nil {
		return err
	}
	if err := t.checkEngine(); err != nil {
		return err
	}
	t.record(firstError, p.sinceLaunch(at))
	t.sleep(pauseAfterLoad - pause)
	return t.inOrder(
		step{func() error { return t.editToError(d, editError, nearKeystrokes(doc)...) }, []string{editError}},
		step{func() error { return t.editToError(d, farError, doc.far()) }, []string{farError}},
		step{func() error { return t.hoverAround(d) }, []string{hoverReply}},
	)
}

func nearKeystrokes(doc document) (keys []keystroke) {
	for n := range edits {
		keys = append(keys, doc.near(n+1))
	}
	return keys
}

func (t *trial) editToError(d driver, name string, keys ...keystroke) error {
	var waits []float64
	for _, key := range keys {
		t.sleep(pause)
		sent := time.Now()
		d.change(key.mistake.path, key.replaced, key.text)
		at, err := d.awaitError(key.mistake)
		if err != nil {
			return err
		}
		waits = append(waits, milliseconds(at.Sub(sent)))
	}
	t.record(name, median(waits))
	return nil
}

func (t *trial) hoverAround(d driver) error {
	places := t.project.document.places(hovers)
	if len(places) == 0 {
		return errors.New("the file declares nothing to hover")
	}
	t.sleep(pause)
	var waits []float64
	for _, p := range places {
		wait, err := t.hoverShowing(d, p.at, p.name)
		if err != nil {
			return err
		}
		waits = append(waits, wait)
		t.sleep(hoverGap)
	}
	t.record(hoverReply, median(waits))
	return nil
}

func (t *trial) hoverShowing(d driver, at position, text string) (float64, error) {
	e, err := d.hover(t.project.document.path, at)
	if err != nil {
		return 0, err
	}
	if !bytes.Contains(e.result, []byte(text)) || bytes.Contains(e.result, []byte("(loading...)")) {
		return 0, fmt.Errorf("the hover at %d:%d does not show %s: %s", at.Line+1, at.Character+1, text, brief(e.result))
	}
	return e.wait(), nil
}

func (t *trial) settledMemory(own *process, ownMeasure, totalMeasure string) error {
	t.sleep(pause)
	return t.recordMemory(own, ownMeasure, totalMeasure)
}
