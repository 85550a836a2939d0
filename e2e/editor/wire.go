package editor

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
)

// wire carries frames. Sending never blocks, so the editor keeps reading
// however slowly the server does.
type wire struct {
	conn    io.ReadWriteCloser
	started time.Time

	mu         sync.Mutex
	queue      [][]byte
	writing    bool
	transcript []string
}

// Frame puts the LSP header before a message.
func Frame(body string) []byte {
	return fmt.Appendf(nil, "Content-Length: %d\r\n\r\n%s", len(body), body)
}

func (w *wire) send(data []byte) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.queue = append(w.queue, data)
	if !w.writing {
		w.writing = true
		go w.drain()
	}
}

func (w *wire) drain() {
	for {
		w.mu.Lock()
		batch := w.queue
		w.queue, w.writing = nil, len(batch) > 0
		w.mu.Unlock()
		if len(batch) == 0 {
			return
		}
		for _, data := range batch {
			// A broken connection shows on the reading side.
			_, _ = w.conn.Write(data)
		}
	}
}

var errNotAFrame = errors.New("the server wrote something that is not an LSP frame")

func readFrame(r *bufio.Reader) ([]byte, error) {
	length := -1
	for {
		line, err := r.ReadString('\n')
		if err != nil && line == "" {
			return nil, err
		}
		if line == "\r\n" && length >= 0 {
			body := make([]byte, length)
			_, err := io.ReadFull(r, body)
			return body, err
		}
		if strings.HasPrefix(line, "Content-Type: ") {
			continue
		}
		digits, ok := strings.CutPrefix(strings.TrimSuffix(line, "\r\n"), "Content-Length: ")
		if length, err = strconv.Atoi(digits); !ok || err != nil {
			return nil, fmt.Errorf("%w: %q", errNotAFrame, clip(line, 200))
		}
	}
}

var traceAll = os.Getenv("TSFERRY_TEST_TRACE") != ""

// note keeps the end of the conversation for a failing test's report.
func (w *wire) note(direction string, body []byte) {
	const keptLines, keptBytes = 25, 400
	w.mu.Lock()
	defer w.mu.Unlock()
	if !traceAll {
		body = body[:min(len(body), keptBytes)]
		w.transcript = w.transcript[max(0, len(w.transcript)-keptLines):]
	}
	text := strings.Replace(strings.ToValidUTF8(string(body), ""), `"jsonrpc":"2.0",`, "", 1)
	w.transcript = append(w.transcript, fmt.Sprintf("%6.2fs %s %s", time.Since(w.started).Seconds(), direction, text))
}

func (w *wire) conversation() string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return strings.Join(w.transcript, "\n")
}
