package tools

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/internal/proc"
)

func TestFitAnswer(t *testing.T) {
	for _, c := range [][3]string{
		{"a", "b\n", "b"},
		{"a\r\n", "```ts\n  b\n```\n", "  b\r\n"},
		{"```\na\n```", "```\nb\n```", "```\nb\n```"},
	} {
		if got := fitAnswer(c[0], c[1]); got != c[2] {
			t.Errorf("fitAnswer(%q, %q) = %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestTemplatesAreStrict(t *testing.T) {
	if _, err := parseTemplate("{{#each files as |body name|}}{{name}} {{body}} {{../language_id}}{{/each}}"); err != nil {
		t.Error(err)
	}
	if _, err := parseTemplate("a\n{{txet}}"); err == nil || !strings.Contains(err.Error(), `line 2 uses "txet"`) {
		t.Errorf("err = %v", err)
	}
}

func TestProxyComesFromTheGivenEnvironment(t *testing.T) {
	env := proc.Env{"https_proxy=proxy.invalid:1", "NO_PROXY=.inside.invalid, 192.0.2.0/24"}
	for host, want := range map[string]string{
		"api.invalid": "http://proxy.invalid:1", "notinside.invalid": "http://proxy.invalid:1",
		"a.inside.invalid": "<nil>", "192.0.2.7:443": "<nil>", "127.0.0.1": "<nil>",
	} {
		if got, err := proxyFor(&url.URL{Scheme: "https", Host: host}, env); err != nil || fmt.Sprint(got) != want {
			t.Errorf("%s goes through %v (%v), want %s", host, got, err, want)
		}
	}
}
