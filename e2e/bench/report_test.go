package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func runsOf(server, measure string, values ...float64) (outcomes []outcome) {
	for _, value := range values {
		outcomes = append(outcomes, outcome{Suite: "editing", Project: "rxjs", Server: server, Figures: map[string]float64{measure: value}})
	}
	return outcomes
}

func resultsOf(runs ...[]outcome) results {
	r := results{Setting: "a machine"}
	for _, outcomes := range runs {
		r.Outcomes = append(r.Outcomes, outcomes...)
	}
	return r
}

var wrongAnswer = []outcome{{Suite: "editing", Project: "rxjs", Server: ferry, Failure: "no `x` in <b>|\nhover"}}

func TestMedian(t *testing.T) {
	for want, values := range map[float64][]float64{7: {7}, 3: {900, 1, 3, 2, 4}, 2.5: {4, 1, 3, 2}} {
		if got := median(values); got != want {
			t.Errorf("median(%v) = %v, want %v", values, got, want)
		}
	}
}

func TestVerdicts(t *testing.T) {
	ours := func(values ...float64) []outcome { return runsOf(ferry, editError, values...) }
	slowPeer, quickPeer := runsOf(tsls, editError, 800), runsOf(vtsls, editError, 400)
	quarter := target{editError, betterPeer, 0.25, 0}
	for name, c := range map[string]struct {
		results results
		target  target
		want    verdict
	}{
		"at the limit, by the median":  {resultsOf(ours(100, 5000, 90), slowPeer, quickPeer), quarter, met},
		"only against the worse peer":  {resultsOf(ours(101), slowPeer, quickPeer), quarter, missed},
		"with a peer absent":           {resultsOf(ours(10), slowPeer), quarter, unjudged},
		"over the one peer measured":   {resultsOf(ours(300), slowPeer), quarter, missed},
		"with no peer":                 {resultsOf(ours(10)), quarter, unjudged},
		"with no figure of ours":       {resultsOf(slowPeer, quickPeer), quarter, unjudged},
		"fast, but once wrong":         {resultsOf(ours(1), wrongAnswer, slowPeer, quickPeer), quarter, failed},
		"within the allowance":         {resultsOf(ours(120), slowPeer, quickPeer), target{editError, betterPeer, 0.25, 20}, met},
		"under an absolute limit":      {resultsOf(ours(300)), target{editError, baseline{}, 0, 300}, met},
		"over an absolute limit":       {resultsOf(ours(301)), target{editError, baseline{}, 0, 300}, missed},
		"against another of our own":   {resultsOf(ours(14), runsOf(ferry, oneEditor, 10)), target{editError, singleEditor, 1.3, 0}, missed},
		"a figure that is only listed": {resultsOf(ours(900), slowPeer, quickPeer), target{editError, betterPeer, 0, 0}, ""},
	} {
		if got := c.results.judge("rxjs", ferry, c.target).verdict; got != c.want {
			t.Errorf("%s: %q, want %q", name, got, c.want)
		}
	}
}

func TestLaterResultsReplaceEarlierOnes(t *testing.T) {
	paths := []string{filepath.Join(t.TempDir(), "first.json"), filepath.Join(t.TempDir(), "second.json")}
	for i, r := range []results{
		resultsOf(runsOf(ferry, editError, 9, 9), runsOf(ferry, hoverReply, 2), runsOf(vtsls, editError, 400), wrongAnswer),
		resultsOf(runsOf(ferry, editError, 50)),
	} {
		if err := r.save(paths[i]); err != nil {
			t.Fatal(err)
		}
	}
	got, err := loadResults(paths)
	if err != nil {
		t.Fatal(err)
	}
	want := resultsOf(runsOf(ferry, hoverReply, 2), runsOf(vtsls, editError, 400), runsOf(ferry, editError, 50))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if _, err := got.merge(results{Setting: "another machine"}); err == nil {
		t.Error("merged the results of two machines")
	}
}

func TestReportShowsOnlyWhatWasMeasured(t *testing.T) {
	r := resultsOf(runsOf(ferry, editError, 150, 130), runsOf(tsls, editError, 800), runsOf(vtsls, editError, 400))
	want := `Measured on a machine. Runs behind each median: 1 to 2. Targets: 0 met, 1 missed.

### Editing rxjs

| Measure | tsferry | typescript-language-server | vtsls | Ratio | At most | Target |
|---|--:|--:|--:|--:|---|---|
| An edit to its error | 140 ms | 800 ms | 400 ms | 0.35 | 0.25 × the better peer | **missed** |
`
	if diff := cmp.Diff(want, r.markdown()); diff != "" {
		t.Error(diff)
	}
	if report := resultsOf(wrongAnswer).markdown(); !strings.Contains(report, "- editing, rxjs, tsferry: no \\`x\\` in \\<b\\>\\| hover\n") {
		t.Errorf("the failure is not listed as plain text:\n%s", report)
	}
}

func TestPublishReplacesOnlyTheResults(t *testing.T) {
	docs := t.TempDir()
	write := func(page string) {
		if err := writeFile(filepath.Join(docs, "performance.md"), []byte(page)); err != nil {
			t.Fatal(err)
		}
	}
	r := resultsOf(runsOf(ferry, editError, 200), runsOf(vtsls, editError, 400))
	for i := range r.Outcomes {
		r.Outcomes[i].Project = "folder <a&b>"
	}
	if write("no markers"); publish(docs, r) == nil {
		t.Error("published into a page with no markers")
	}
	write("above\n" + startMarker + "\nstale\n" + endMarker + "\nbelow\n")
	if err := publish(docs, r); err != nil {
		t.Fatal(err)
	}
	page, _ := os.ReadFile(filepath.Join(docs, "performance.md"))
	want := "above\n" + startMarker + "\n\n![" + chartTitle + "](performance.svg)\n\n" + r.markdown() + "\n" + endMarker + "\nbelow\n"
	if diff := cmp.Diff(want, string(page)); diff != "" {
		t.Error(diff)
	}
	chart, _ := os.ReadFile(filepath.Join(docs, chartFile))
	var svg struct {
		Texts []string `xml:"text"`
		Bars  []struct {
			Width string `xml:"width,attr"`
		} `xml:"rect"`
	}
	if err := xml.Unmarshal(chart, &svg); err != nil {
		t.Fatal(err)
	}
	if bar, label := svg.Bars[len(svg.Bars)-1], svg.Texts[len(svg.Texts)-1]; bar.Width != "190.0" || label != "0.50 missed" {
		t.Errorf("half the peer's time is drawn %s wide of %d, and labelled %q", bar.Width, peerWidth, label)
	}
}

func TestAStaleErrorDoesNotPass(t *testing.T) {
	about := func(line int, wanted string) problem {
		return problem{line, notAssignable, `Type '0' is not assignable to type '"` + wanted + `"'.`}
	}
	for name, c := range map[string]struct {
		problems []problem
		want     bool
	}{
		"the new error":       {[]problem{about(2, "other"), about(7, "near2")}, true},
		"the old one":         {[]problem{about(7, "near1")}, false},
		"both":                {[]problem{about(7, "near1"), about(7, "near2")}, false},
		"on a different line": {[]problem{about(8, "near2")}, false},
		"none":                {nil, false},
	} {
		if got := (mistake{line: 7, wanted: "near2"}).shownBy(c.problems); got != c.want {
			t.Errorf("%s: passes is %v", name, got)
		}
	}
}

func TestTheBurstHas200Keys(t *testing.T) {
	if len(burstText) != 200 {
		t.Errorf("it has %d", len(burstText))
	}
}
