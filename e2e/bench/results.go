package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
)

// An outcome is what one trial measured before it ended or failed.
type outcome struct {
	Suite   string             `json:"suite"`
	Project string             `json:"project"`
	Server  string             `json:"server"`
	Figures map[string]float64 `json:"figures"`
	Failure string             `json:"failure,omitempty"`
}

type results struct {
	Setting  string    `json:"setting"`
	Outcomes []outcome `json:"outcomes"`
}

// A cell names one figure of the report.
type cell struct{ project, server, measure string }

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func (r results) samples(c cell) (values []float64) {
	for _, o := range r.Outcomes {
		if value, ok := o.Figures[c.measure]; ok && o.Project == c.project && o.Server == c.server {
			values = append(values, value)
		}
	}
	return values
}

func (r results) median(c cell) (float64, bool) {
	values := r.samples(c)
	if values == nil {
		return 0, false
	}
	return median(values), true
}

func (r results) failures() []outcome {
	return slices.DeleteFunc(slices.Clone(r.Outcomes), func(o outcome) bool { return o.Failure == "" })
}

func (r results) failed(project, server string) bool {
	return slices.ContainsFunc(r.failures(), func(o outcome) bool { return o.Project == project && o.Server == server })
}

// merge never mixes the runs of two passes in one median, since the binary may
// have changed between them. An earlier failure goes when its trial is run again.
func (r results) merge(later results) (results, error) {
	if r.Setting != "" && r.Setting != later.Setting {
		return r, fmt.Errorf("results from %q cannot be merged with those from %q", r.Setting, later.Setting)
	}
	merged := results{Setting: cmp.Or(r.Setting, later.Setting)}
	for _, o := range r.Outcomes {
		o.Figures = maps.Clone(o.Figures)
		maps.DeleteFunc(o.Figures, func(name string, _ float64) bool { return later.samples(cell{o.Project, o.Server, name}) != nil })
		if slices.ContainsFunc(later.Outcomes, func(l outcome) bool { return l.Suite == o.Suite && l.Project == o.Project && l.Server == o.Server }) {
			o.Failure = ""
		}
		if len(o.Figures) > 0 || o.Failure != "" {
			merged.Outcomes = append(merged.Outcomes, o)
		}
	}
	merged.Outcomes = append(merged.Outcomes, later.Outcomes...)
	return merged, nil
}

func (r results) save(path string) error {
	data, err := json.MarshalIndent(r, "", " ")
	if err != nil {
		return err
	}
	return writeFile(path, append(data, '\n'))
}

func loadResults(paths []string) (all results, err error) {
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return all, err
		}
		var one results
		if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &one); err != nil {
			return all, fmt.Errorf("%s: %w", path, err)
		}
		if len(one.Outcomes) == 0 {
			return all, fmt.Errorf("%s holds no results", path)
		}
		if all, err = all.merge(one); err != nil {
			return all, fmt.Errorf("%s: %w", path, err)
		}
	}
	return all, nil
}
