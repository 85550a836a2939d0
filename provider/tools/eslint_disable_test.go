package tools

import (
	"slices"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/internal/text"
)

func TestDisableComments(t *testing.T) {
	const line, file = "eslint-disable-next-line r", "/* eslint-disable r */"
	for _, c := range []struct {
		language, text string
		want           []string
	}{
		{"typescript", "{\r\n\tBAD\r\n}", []string{"{\r\n\t// " + line + "\r\n\tBAD\r\n}", file + "\r\n{\r\n\tBAD\r\n}"}},
		{"javascript", "#!/bin/node\nBAD", []string{"#!/bin/node\n// " + line + "\nBAD", "#!/bin/node\n" + file + "\nBAD"}},
		{"typescript", "/* eslint-disable a */\n// eslint-disable-next-line @b/c -- why\nBAD", []string{
			"/* eslint-disable a */\n// eslint-disable-next-line @b/c, r -- why\nBAD",
			"/* eslint-disable a, r */\n// eslint-disable-next-line @b/c -- why\nBAD",
		}},
		{"typescript", "'`'; `a\n${BAD}`", []string{file + "\n'`'; `a\n${BAD}`"}},
		{"typescriptreact", "<a>\n <BAD/>\n</a>", []string{"<a>\n {/* " + line + " */}\n <BAD/>\n</a>", file + "\n<a>\n <BAD/>\n</a>"}},
		{"typescriptreact", "() =>\n <BAD/>", []string{"() =>\n // " + line + "\n <BAD/>", file + "\n() =>\n <BAD/>"}},
		{"", "<script>\nBAD\n</script>", []string{"<script>\n// " + line + "\nBAD\n</script>", "<script>\n" + file + "\nBAD\n</script>"}},
		{"", "<template>\n<BAD/>", []string{"<template>\n<!-- " + line + " -->\n<BAD/>", "<!-- eslint-disable r -->\n<template>\n<BAD/>"}},
	} {
		source := text.New(c.text)
		var got []string
		for _, a := range disableActions(source, c.language, finding{span: span{start: strings.Index(c.text, "BAD")}, code: "r"}) {
			got = append(got, applySplices(source, a.edits))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%q gives\n%q, want\n%q", c.text, got, c.want)
		}
	}
}
