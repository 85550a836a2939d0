package report

import (
	"cmp"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/provider/tsc"
)

// The parts of SARIF 2.1.0 that a report needs.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		Invocations []sarifInvocation        `json:"invocations"`
		Bases       map[string]sarifArtifact `json:"originalUriBaseIds"`
		ColumnKind  string                   `json:"columnKind"`
		Results     []sarifResult            `json:"results"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version,omitzero"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID string `json:"id"`
	}
	sarifInvocation struct {
		Successful    bool          `json:"executionSuccessful"`
		Notifications []sarifResult `json:"toolExecutionNotifications,omitempty"`
	}
	sarifResult struct {
		RuleID    string          `json:"ruleId,omitzero"`
		Level     string          `json:"level"`
		Message   sarifMessage    `json:"message"`
		Locations []sarifLocation `json:"locations,omitempty"`
	}
	sarifMessage struct {
		Text string `json:"text"`
	}
	sarifLocation struct {
		Physical sarifPhysical `json:"physicalLocation"`
	}
	sarifPhysical struct {
		Artifact sarifArtifact `json:"artifactLocation"`
		Region   sarifRegion   `json:"region,omitzero"`
	}
	sarifArtifact struct {
		URI  string `json:"uri"`
		Base string `json:"uriBaseId,omitzero"`
	}
	sarifRegion struct {
		Line   int `json:"startLine"`
		Column int `json:"startColumn"`
	}
)

const sourceRoot = "%SRCROOT%"

func (w Writer) writeSARIF(out io.Writer, diagnostics []tsc.Diagnostic, failed []tsc.Outcome) error {
	run := sarifRun{
		Bases:      map[string]sarifArtifact{sourceRoot: {URI: strings.TrimSuffix(text.FileURI(filepath.ToSlash(w.Dir)), "/") + "/"}},
		ColumnKind: "utf16CodeUnits",
	}
	driver := sarifDriver{Name: "tsferry", Version: w.Version}
	for _, d := range diagnostics {
		if id := (sarifRule{rule(d)}); !slices.Contains(driver.Rules, id) {
			driver.Rules = append(driver.Rules, id)
		}
		run.Results = append(run.Results, sarifResult{
			RuleID: rule(d), Level: cmp.Or(level(d), "note"), Message: sarifMessage{d.Text()},
			Locations: w.sarifLocations(d.Path, sarifRegion{d.Line, d.Column}),
		})
	}
	invocation := sarifInvocation{Successful: len(failed) == 0}
	for _, outcome := range failed {
		invocation.Notifications = append(invocation.Notifications, sarifResult{
			Level: "error", Message: sarifMessage{outcome.Failure.Error()}, Locations: w.sarifLocations(outcome.Config, sarifRegion{}),
		})
	}
	run.Tool.Driver, run.Invocations = driver, []sarifInvocation{invocation}
	return writeIndented(out, sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}})
}

func (w Writer) sarifLocations(path string, region sarifRegion) []sarifLocation {
	if path == "" {
		return nil
	}
	reference := url.URL{Path: w.relative(path)}
	return []sarifLocation{{sarifPhysical{sarifArtifact{reference.String(), sourceRoot}, region}}}
}
