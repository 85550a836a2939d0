package main

import "fmt"

// launchToError starts an editor whose unsaved text holds mistake n, and times the report of it.
func (t *trial) launchToError(n int) (*client, float64, error) {
	c, err := t.connect()
	if err != nil {
		return nil, 0, err
	}
	doc := t.project.document
	c.open(doc.path, doc.text(n))
	at, err := c.awaitError(doc.near(n).mistake)
	if err != nil {
		return nil, 0, err
	}
	return c, c.sinceLaunch(at), t.checkEngine()
}

// sharedScript gives each editor its own text in the same file, so no answer can be reused.
func sharedScript(t *trial) error {
	const together = 5
	first, _, err := t.launchToError(0)
	if err != nil {
		return err
	}
	t.sleep(pauseAfterLoad)
	first.stop()
	t.sleep(pause)
	var editors []*client
	for n := 1; n <= together && (n == 1 || t.wants(fiveEditors)); n++ {
		c, wait, err := t.launchToError(n)
		if err != nil {
			return fmt.Errorf("editor %d: %w", n, err)
		}
		editors = append(editors, c)
		if n == 1 {
			t.record(secondLaunch, wait)
			if err := t.editorsMemory(editors, oneEditor); err != nil {
				return err
			}
		}
	}
	if len(editors) == together {
		return t.editorsMemory(editors, fiveEditors)
	}
	return nil
}

func (t *trial) editorsMemory(editors []*client, name string) error {
	for i, c := range editors {
		if _, err := t.hoverShowing(c, t.project.document.after("const benchN"), fmt.Sprint("near", i+1)); err != nil {
			return fmt.Errorf("editor %d: %w", i+1, err)
		}
	}
	t.sleep(pauseAfterLoad)
	return t.recordMemory(nil, "", name)
}
