package watch

import (
	"bufio"
	"io"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// The variables by which Node hands a child its IPC channel.
const (
	channelVariable = "NODE_CHANNEL_FD"
	modeVariable    = "NODE_CHANNEL_SERIALIZATION_MODE"
)

// event is a line of --events.
type event struct {
	Name string `json:"event"`
	Path string `json:"path,omitzero"`
	Code *int   `json:"code,omitzero"`
}

// message is the event as tsc-watch sends it to a Node parent.
func (e event) message() string {
	if e.Path != "" {
		return e.Name + ":" + e.Path
	}
	return e.Name
}

// writeLine writes a JSON line, which is also how Node frames its messages. A
// listener that has gone is no reason to stop building.
func writeLine(w io.Writer, value any) {
	_ = json.MarshalEncode(jsontext.NewEncoder(w, jsontext.AllowInvalidUTF8(true)), value)
}

// readRequests passes on the hooks that the parent asks to have run again.
func readRequests(channel io.Reader, requests chan<- hook, done <-chan struct{}) {
	lines := bufio.NewReader(channel)
	for {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			return
		}
		var message string
		if json.Unmarshal(line, &message) != nil || !strings.HasPrefix(message, "run-on-") {
			continue
		}
		select {
		case requests <- hook(strings.TrimSuffix(strings.TrimPrefix(message, "run-on-"), "-command")):
		case <-done:
			return
		}
	}
}
