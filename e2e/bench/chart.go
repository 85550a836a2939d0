package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

const (
	chartTitle = "tsferry's time, bytes and memory as a share of the better peer's"

	chartWidth, labelWidth, peerWidth = 890, 285, 380
	barHeight, rowGap, chartTop       = 14, 12, 96
	// longestBar is the ratio at which a bar is cut off; its label still gives the figure.
	longestBar = 1.3
)

var projectColours = []string{"#0072b2", "#56b4e9", "#e69f00", "#009e73"}

type bar struct {
	colour string
	target target
	judgement
}

func chartX(ratio float64) float64 { return labelWidth + min(ratio, longestBar)*peerWidth }

func (r results) bars(name string) (bars []bar) {
	for i, project := range r.projects() {
		targets := editingTable(project).targets
		t := targets[slices.IndexFunc(targets, func(t target) bool { return t.measure == name })]
		if j := r.judge(project, ferry, t); !math.IsNaN(j.ratio) {
			bars = append(bars, bar{projectColours[i%len(projectColours)], t, j})
		}
	}
	return bars
}

// chart is empty when no figure has a peer's to stand beside.
func (r results) chart() string {
	var body strings.Builder
	draw := func(format string, args ...any) { fmt.Fprintf(&body, format+"\n", args...) }
	y := chartTop
	for _, name := range editingMeasures {
		bars := r.bars(name)
		if bars == nil {
			continue
		}
		draw(`<text x="%d" y="%d" text-anchor="end">%s</text>`, labelWidth-10, y+len(bars)*barHeight/2+4, html.EscapeString(measureNamed(name).title))
		for _, b := range bars {
			draw(`<rect x="%d" y="%d" width="%.1f" height="%d" fill="%s"/>`, labelWidth, y, chartX(b.ratio)-labelWidth, barHeight-2, b.colour)
			if b.target.share > 0 {
				draw(`<path d="M%.1f %dv%d" stroke="#111" stroke-width="2"/>`, chartX(b.target.share), y-1, barHeight)
			}
			label, colour := b.shownRatio(), "#222"
			if b.fallsShort() {
				label, colour = label+" "+string(b.verdict), "#b3261e"
			}
			draw(`<text x="%.0f" y="%d" font-size="11" fill="%s">%s</text>`, chartX(longestBar)+12, y+barHeight-4, colour, label)
			y += barHeight
		}
		y += rowGap
	}
	if y == chartTop {
		return ""
	}
	return chartFrame(y, r.projects()) + body.String() + "</svg>\n"
}

func chartFrame(bottom int, projects []string) string {
	var frame strings.Builder
	draw := func(format string, args ...any) { fmt.Fprintf(&frame, format+"\n", args...) }
	title := html.EscapeString(chartTitle)
	draw(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" role="img" font-family="Helvetica, Arial, DejaVu Sans, sans-serif" font-size="12" fill="#222">`,
		chartWidth, bottom+10)
	draw(`<title>%s</title><rect width="100%%" height="100%%" fill="#fff"/>`, title)
	draw(`<text x="20" y="28" font-size="16" font-weight="bold">%s</text>`, title)
	x := 20
	for i, project := range projects {
		draw(`<rect x="%d" y="44" width="12" height="12" fill="%s"/><text x="%d" y="54">%s</text>`,
			x, projectColours[i%len(projectColours)], x+18, html.EscapeString(project))
		x += 40 + 7*len(project)
	}
	draw(`<path d="M%d 43v14" stroke="#111" stroke-width="2"/><text x="%d" y="54">target; a shorter bar is better</text>`, x, x+8)
	for _, ratio := range []float64{0, 0.25, 0.5, 0.75, 1} {
		label, colour := fmt.Sprint(ratio), "#ddd"
		if ratio == 1 {
			label, colour = "the better peer", "#777"
		}
		draw(`<path d="M%.0f %dV%d" stroke="%s"/><text x="%.0[1]f" y="%[5]d" text-anchor="middle" font-size="11">%s</text>`,
			chartX(ratio), chartTop-8, bottom-4, colour, chartTop-14, label)
	}
	return frame.String()
}
