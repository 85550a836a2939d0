package daemon

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/internal/rpc"
)

// The daemon's own methods. A request among them can only open a connection.
const (
	methodAttach = "tsferry/attach"
	methodStatus = "tsferry/daemonStatus"
	methodStop   = "tsferry/stopDaemon"
	// These two notifications go to a forwarder, which keeps them from its editor.
	methodLog      = "tsferry/log"
	methodStopping = "tsferry/stopping"
)

// greeting is the params of a connection's first message.
type greeting struct {
	Token string `json:"token,omitzero"`
	// Env and Dir are bytes, since they need not be UTF-8.
	Env      [][]byte `json:"env,omitzero"`
	Dir      []byte   `json:"dir,omitzero"`
	LogLevel string   `json:"logLevel,omitzero"`
}

// ownID marks the requests that no editor sent.
var ownID = jsontext.Value(`"tsferry/forwarder"`)

var null = jsontext.Value("null")

// message is JSON-RPC's envelope.
type message struct {
	Version string         `json:"jsonrpc"`
	ID      jsontext.Value `json:"id,omitzero"`
	Method  string         `json:"method,omitzero"`
	Params  jsontext.Value `json:"params,omitzero"`
	Result  jsontext.Value `json:"result,omitzero"`
	Error   jsontext.Value `json:"error,omitzero"`
}

func parse(body []byte) (m message, err error) {
	err = decode(body, &m)
	if m.ID.Kind() == 'n' {
		m.ID = nil
	}
	return m, err
}

// skim reads up to a reply's result, which may be megabytes, or as far as it
// can in a message that is cut short. It leaves Result empty.
func skim(body []byte) (m message) {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(body), rpc.Lenient)
	if token, err := decoder.ReadToken(); err != nil || token.Kind() != '{' {
		return m
	}
	for {
		token, err := decoder.ReadToken()
		if err != nil || token.Kind() != '"' {
			return m
		}
		name := token.String()
		if name == "result" && m.ID != nil {
			return m
		}
		value, err := decoder.ReadValue()
		if err != nil {
			return m
		}
		switch name {
		case "id":
			if value.Kind() != 'n' {
				m.ID = value.Clone()
			}
		case "method":
			_ = decode(value, &m.Method) // Anything but a string is no method.
		case "params":
			m.Params = value.Clone()
		case "error":
			m.Error = value.Clone()
		}
	}
}

func (m message) isRequest() bool {
	return m.Method != "" && (m.ID.Kind() == '0' || m.ID.Kind() == '"')
}

func (m message) frame() []byte {
	m.Version = "2.0"
	return rpc.AppendFrame(nil, encode(m))
}

func notification(method string, params any) message {
	return message{Method: method, Params: encode(params)}
}

type errorObject struct {
	Code    int64  `json:"code"`
	Message string `json:"message"`
}

func failure(id jsontext.Value, code int64, reason string) message {
	if id == nil {
		id = null
	}
	return message{ID: id, Error: encode(errorObject{code, reason})}
}

func frames(messages []message) (all []byte) {
	for _, m := range messages {
		all = append(all, m.frame()...)
	}
	return all
}

func number(id jsontext.Value) (int64, bool) {
	n, err := strconv.ParseInt(string(id), 10, 64)
	return n, err == nil
}

func numberID(n int64) jsontext.Value { return fmt.Append(nil, n) }

func decode(raw []byte, v any) error { return json.Unmarshal(raw, v, rpc.Lenient) }

func encode(v any) jsontext.Value {
	encoded, _ := json.Marshal(v, rpc.Lenient) // Plain data encodes.
	return encoded
}
