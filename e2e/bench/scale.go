package main

import (
	"slices"
	"time"
)

// scaleScript opens every file of the project, each with a mistake, and edits the last one opened.
func scaleScript(t *trial) error {
	documents := slices.Concat(t.project.others, []document{t.project.document})
	c, err := t.connect()
	if err != nil {
		return err
	}
	for _, doc := range documents {
		c.open(doc.path, doc.text(0))
	}
	var times []time.Time
	for _, doc := range documents {
		at, err := c.awaitError(doc.near(0).mistake)
		if err != nil {
			return err
		}
		times = append(times, at)
	}
	t.record(allErrors, c.sinceLaunch(slices.MaxFunc(times, time.Time.Compare)))
	if err := t.editToError(c, scaleEdit, t.project.document.far()); err != nil {
		return err
	}
	return t.settledMemory(c.process, scaleOwnMemory, scaleTotalMemory)
}
