package daemon

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

const sampleToken = "0123456789abcdef"

func writeToken(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "token")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Client only reads the options, so nothing here is bound or dialled.
func TestOnlyLoopbackNeedsNoToken(t *testing.T) {
	token := writeToken(t, sampleToken)
	for address, loopback := range map[string]bool{
		"127.0.0.1:0": true, "localhost:1": true, "[::1]:1": true, "[::ffff:127.0.0.1]:1": true,
		"0.0.0.0:1": false, "[::]:1": false, "192.0.2.1:1": false, "[::ffff:192.0.2.1]:1": false,
	} {
		for _, endpoint := range []Endpoint{{TCP: address}, {Either: address}} {
			if _, err := endpoint.Client(); (err == nil) != loopback || err != nil && !strings.Contains(err.Error(), "--token-file") {
				t.Errorf("%s without a token: %v", address, err)
			}
			endpoint.TokenFile = token
			if _, err := endpoint.Client(); err != nil {
				t.Errorf("%s with a token: %v", address, err)
			}
		}
	}
	for _, address := range []string{":1", "name.invalid:1", "127.0.0.1", "127.0.0.1:65536"} {
		if _, err := (Endpoint{TCP: address, TokenFile: token}).Client(); err == nil {
			t.Errorf("%s was taken for an address", address)
		}
	}
}

func TestReadToken(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sampleToken + "\r\n")
	for content, want := range map[string]string{
		sampleToken + "\r\n": sampleToken, "\ufeff" + sampleToken: sampleToken, wide: sampleToken,
		"": "", "short\n": "", sampleToken + "\n" + sampleToken: "",
	} {
		if got, err := ReadToken(writeToken(t, content)); got != want || (err == nil) == (want == "") {
			t.Errorf("%q gave %q, %v", content, got, err)
		}
	}
}

func TestParseIdleTime(t *testing.T) {
	const refused = -1
	for value, want := range map[string]time.Duration{
		"off": 0, "0": 0, "0s": 0, "45": 45 * time.Second, "90s": 90 * time.Second, "10m": 10 * time.Minute, "2H": 2 * time.Hour,
		"": refused, "-5s": refused, "1.5": refused, "1d": refused, "99999999999999h": refused,
	} {
		if got, err := ParseIdleTime(value); (err != nil) != (want == refused) || err == nil && got != want {
			t.Errorf("%q gave %v, %v", value, got, err)
		}
	}
}
