package main

import (
	"fmt"
	"slices"
)

const (
	initializeReply  = "initialize"
	outlineReply     = "outline"
	firstError       = "first-error"
	editError        = "edit"
	farError         = "far-edit"
	hoverReply       = "hover"
	firstWord        = "first-word"
	nextWord         = "next-word"
	wordBytes        = "word-bytes"
	eagerWord        = "eager-word"
	eagerBytes       = "eager-bytes"
	ownMemory        = "own-memory"
	totalMemory      = "memory"
	burstCPU         = "burst"
	idleOwnCPU       = "own-idle"
	idleTotalCPU     = "idle"
	busyHover        = "busy-hover"
	busyCompletion   = "busy-completion"
	exportsWait      = "exports-wait"
	exportsReply     = "exports-reply"
	secondLaunch     = "second-launch"
	oneEditor        = "one-editor"
	fiveEditors      = "five-editors"
	checkOne         = "check-one"
	checkFour        = "check-four"
	allErrors        = "scale-errors"
	scaleEdit        = "scale-edit"
	scaleOwnMemory   = "scale-own-memory"
	scaleTotalMemory = "scale-memory"
)

var (
	editingMeasures = []string{initializeReply, outlineReply, firstError, editError, farError, hoverReply, firstWord, nextWord, wordBytes, eagerWord, eagerBytes, ownMemory, totalMemory}
	stressMeasures  = []string{burstCPU, idleOwnCPU, idleTotalCPU, busyHover, busyCompletion}
	scaleMeasures   = []string{allErrors, scaleEdit, scaleOwnMemory, scaleTotalMemory}
)

// In every measure, less is better.
type measure struct{ name, title, unit string }

var measures = []measure{
	{initializeReply, "Launch to the initialize reply", "ms"},
	{outlineReply, "Launch to the outline", "ms"},
	{firstError, "Launch to the first type error", "ms"},
	{editError, "An edit to its error", "ms"},
	{farError, "An edit to an error far from it", "ms"},
	{hoverReply, "Hover at a new place", "ms"},
	{firstWord, "Completion waits, first word", "ms"},
	{nextWord, "Completion waits, next word", "ms"},
	{wordBytes, "Completion bytes, next word", "KB"},
	{eagerWord, "Completion waits, asking at every letter", "ms"},
	{eagerBytes, "Completion bytes, asking at every letter", "KB"},
	{ownMemory, "Memory of the server's own process", "MB"},
	{totalMemory, "Memory with children", "MB"},
	{burstCPU, "CPU for a burst of 200 keys", "ms"},
	{idleOwnCPU, "Idle CPU of the server's own process", "ms/s"},
	{idleTotalCPU, "Idle CPU with children", "ms/s"},
	{busyHover, "Hover during a long check", "ms"},
	{busyCompletion, "Completion during a long check", "ms"},
	{exportsWait, "Completion waits for a word", "ms"},
	{exportsReply, "The largest reply", "KB"},
	{secondLaunch, "Second launch to the first type error", "ms"},
	{oneEditor, "Memory with one editor", "MB"},
	{fiveEditors, "Memory with five editors", "MB"},
	{checkOne, "One project", "ms"},
	{checkFour, "Four projects: two jobs, or tsc in turn", "ms"},
	{allErrors, "Launch to the errors of every open file", "ms"},
	{scaleEdit, "An edit to an error far from it", "ms"},
	{scaleOwnMemory, "Memory of the server's own process", "MB"},
	{scaleTotalMemory, "Memory with children", "MB"},
}

func measureNamed(name string) measure {
	return measures[slices.IndexFunc(measures, func(m measure) bool { return m.name == name })]
}

func (m measure) format(value float64) string {
	decimals := 0
	if value < 10 {
		decimals = 2
	} else if value < 100 {
		decimals = 1
	}
	return fmt.Sprintf("%.*f %s", decimals, value, m.unit)
}
