package tsserver

import (
	"bufio"
	"fmt"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// FuzzReadMessage holds that whole lines of anything but a header, as a plugin may print, cost no message.
func FuzzReadMessage(f *testing.F) {
	f.Add("hello from a plugin\n", "\r\n")
	f.Add("\n\n{}", "\n")
	f.Add("Content-Length: 99999999999999999999\r\n\r\n", "")
	f.Fuzz(func(t *testing.T, noise, newline string) {
		const body = `{"type":"response","request_seq":7,"success":true,"body":"é"}`
		if newline != "\r\n" {
			newline = "\n"
		}
		// tsserver counts one byte for the newline, whichever it writes.
		framed := fmt.Sprintf("Content-Length: %d\r\n\r\n%s%s", len(body)+1, body, newline)
		in := bufio.NewReader(strings.NewReader(framed + noise + "\n" + framed))
		read := 0
		for m, err := readMessage(in); err == nil; m, err = readMessage(in) {
			if m.RequestSeq == 7 && string(m.Body) == `"é"` {
				read++
			}
		}
		if read < 1 || read < 2 && !strings.Contains(strings.ToLower(noise), "content-length:") {
			t.Fatalf("read %d of 2 messages", read)
		}
	})
}
