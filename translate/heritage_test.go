package translate

import (
	"strings"
	"testing"
)

func TestHeritage(t *testing.T) {
	for declaration, want := range map[string]string{
		"class A { extends: B }": "",
		"class A<T extends U = { x: V }> extends n.B<C, () => D> implements E, F<G> {": "B E F",
		"@Tag({ when: a < b, text: 'extends }' }) export class A /* { */ extends B {":  "B",
		"interface A // extends X\r extends B<'>'>, C {":                               "B C",
		"class A extends mix(B, pick(C, { key: D })) {":                                "mix B pick C",
		"A = class extends Größe<Map<K, V>> {":                                         "Größe",
		"class A extends B<'unclosed":                                                  "B",
	} {
		var names []string
		for _, offset := range heritageOffsets(declaration) {
			names = append(names, leadingToken(declaration[offset:]))
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%q has the bases %q, want %q", declaration, got, want)
		}
	}
}
