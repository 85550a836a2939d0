package main

import (
	"context"
	"fmt"
	"strings"
	"time"
)

const (
	burstGap = 20 * time.Millisecond
	// burstText is 200 keys, and has its type error only when nearly all are in.
	burstText = `const prices = [12, 30, 45, 8].map((price) => price * 2); const cheap = prices.filter((price) => price < 50); ` +
		`const total = cheap.reduce((sum, price) => sum + price, 0); const shown: "typed" = total ;`
	idleWindow = 2 * time.Second

	slowFunctions = 70
	// A wait depends on where in a slow function the request falls, so one sample says little.
	interruptions = 7
	// busyProof is the CPU time that shows a check to be under way, however long a server waits to start one.
	busyProof = 400 * time.Millisecond
)

func (t *trial) burst(c *client) error {
	path, start := t.project.document.path, t.project.document.scratch()
	t.sleep(pause)
	before, began := cpuTime(descendants()...), time.Now()
	for i, key := range burstText {
		t.sleep(time.Until(began.Add(time.Duration(i) * burstGap)))
		c.change(path, span{start.right(i), start.right(i)}, string(key))
	}
	if _, err := c.awaitError(mistake{path, start.Line, "typed"}); err != nil {
		return err
	}
	t.sleep(pauseAfterLoad)
	t.record(burstCPU, milliseconds(cpuTime(descendants()...)-before))
	return nil
}

func (t *trial) idle(c *client) error {
	t.sleep(pauseAfterLoad)
	own, total := cpuTime(c.pid()), cpuTime(descendants()...)
	t.sleep(idleWindow)
	own, total = cpuTime(c.pid())-own, cpuTime(descendants()...)-total
	// A server that has died is idle too.
	if _, err := t.hoverMember(c); err != nil {
		return err
	}
	t.record(idleOwnCPU, milliseconds(max(0, own))/idleWindow.Seconds())
	t.record(idleTotalCPU, milliseconds(max(0, total))/idleWindow.Seconds())
	return nil
}

func (t *trial) hoverMember(c *client) (float64, error) {
	return t.hoverShowing(c, t.project.document.after("benchObject.b"), "benchMember: number")
}

// slowCode is quick to parse and slow to check: each function builds a union of 10,000 strings.
func slowCode() string {
	var code strings.Builder
	code.WriteString("type BenchDigit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;\n")
	for i := range slowFunctions {
		fmt.Fprintf(&code, "export function benchSlow%d(): void { const code: `%s-%[1]d` = \"0000-%[1]d\"; void code; }\n",
			i, strings.Repeat("${BenchDigit}", 4))
	}
	return code.String() + `export const benchLast: "slow" = 0;` + "\n"
}

func (t *trial) busy(c *client) error {
	doc := t.project.document
	end := doc.after("}\n")
	t.sleep(pause)
	c.change(doc.path, span{end, end}, slowCode())
	var hoverWaits, completionWaits []float64
	for range interruptions {
		hoverWait, completionWait, err := t.interrupt(c)
		if err != nil {
			return err
		}
		hoverWaits, completionWaits = append(hoverWaits, hoverWait), append(completionWaits, completionWait)
	}
	if _, err := c.awaitError(mistake{doc.path, end.Line + slowFunctions + 1, "slow"}); err != nil {
		return err
	}
	t.record(busyHover, median(hoverWaits))
	t.record(busyCompletion, median(completionWaits))
	return nil
}

// interrupt hovers during a check, and completes once the check has resumed.
func (t *trial) interrupt(c *client) (hoverWait, completionWait float64, err error) {
	if err := t.awaitWork(); err != nil {
		return 0, 0, err
	}
	if hoverWait, err = t.hoverMember(c); err != nil {
		return 0, 0, err
	}
	if err := t.awaitWork(); err != nil {
		return 0, 0, fmt.Errorf("after the hover, which took %.0f ms: %w", hoverWait, err)
	}
	var list completionList
	e := c.askCompletion(t.project.document.path, t.project.document.after("  benchObject."), invoked)
	if err := c.decode(e, &list); err != nil {
		return 0, 0, err
	}
	if list.find("benchMember") == nil {
		return 0, 0, fmt.Errorf("the completions during a check lack benchMember: %s", brief(e.result))
	}
	return hoverWait, e.wait(), nil
}

func (t *trial) awaitWork() error {
	const patience = 15 * time.Second
	ctx, cancel := context.WithTimeoutCause(t.ctx, patience, fmt.Errorf("no long check ran within %s", patience))
	defer cancel()
	pids := descendants()
	for before := cpuTime(pids...); cpuTime(pids...)-before < busyProof; t.sleep(25 * time.Millisecond) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}
