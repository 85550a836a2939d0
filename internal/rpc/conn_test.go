package rpc

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func frame(body string) string { return string(AppendFrame(nil, []byte(body))) }

func TestReadFrameGetsBackInStep(t *testing.T) {
	in := bufio.NewReader(strings.NewReader("\r\ncontent-LENGTH:2\nX-Content-Length: 9\n\n{}" +
		"Content-Length: 1\r\n\r\n[too short]" + frame("7") + "Content-Length: x\r\n\r\n" + frame("123456789") + frame("8")))
	for _, want := range []string{"{}", "[", "7", "no valid Content-Length", "exceeds the limit", "8"} {
		body, err := ReadFrame(in, 8)
		if skipped, ok := errors.AsType[*FrameError](err); string(body) != want && (!ok || !strings.Contains(skipped.Reason, want)) {
			t.Fatalf("got %q, %v; want %q", body, err, want)
		}
	}
}

func TestCallsCarryResultsErrorsAndCancellation(t *testing.T) {
	near, far := net.Pipe()
	cancelled := make(chan string, 1)
	server := NewConn(far, func(c *Conn, m Message) {
		switch m.Method {
		case "echo":
			c.Reply(m.ID, m.Params)
		case "fail":
			c.Fail(m.ID, &Error{Code: 7, Message: "no"})
		case "$/cancelRequest":
			cancelled <- string(m.Params)
		}
	})
	defer server.Close()
	client := NewConn(near, func(*Conn, Message) {})
	defer client.Close()

	const sent = `{"uri":"file:///C:/[id].ts","n":12345678901234567890}`
	if got, err := client.Call(t.Context(), "echo", jsontext.Value(sent)); string(got) != sent || err != nil {
		t.Errorf("echo = %s, %v", got, err)
	}
	_, err := client.Call(t.Context(), "fail", nil)
	if failure, ok := errors.AsType[*Error](err); !ok || failure.Code != 7 {
		t.Errorf("fail = %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := client.Call(ctx, "ignore", nil); !errors.Is(err, context.Canceled) || <-cancelled != `{"id":3}` {
		t.Errorf("a cancelled call gave %v", err)
	}
	pending, _ := client.Start("ignore", nil)
	server.Close()
	if _, err := pending.Wait(t.Context()); !errors.Is(err, ErrClosed) {
		t.Errorf("a call to a closed peer gave %v", err)
	}
}

func TestAPeerThatStopsReadingIsDropped(t *testing.T) {
	near, far := net.Pipe()
	defer far.Close()
	conn := NewConn(near, func(*Conn, Message) {})
	payload := jsontext.Value(`"` + strings.Repeat("x", maxUnread/2) + `"`)
	for sent := 0; conn.Notify("flood", payload) == nil; sent++ {
		if sent > 4 {
			t.Fatal("the queue grows without limit")
		}
	}
	<-conn.Done()
	conn.Close()
}

type recorded struct {
	io.Reader
	bytes.Buffer
}

func (r *recorded) Read(p []byte) (int, error) { return r.Reader.Read(p) }
func (*recorded) Close() error                 { return nil }

// FuzzConn holds that whatever comes in, only whole JSON frames go out, and a good message after it is still served.
func FuzzConn(f *testing.F) {
	for _, seed := range []string{`{"id":-1,"method":"a"}`, `{"id":{},"method":"a"}`, `{"id":1,"error":7}`, `[`, `{"id":"\ud800","method":1}`, ``} {
		f.Add([]byte(seed), []byte("Content-Length: 2\r\n\r\n{}"))
	}
	f.Fuzz(func(t *testing.T, body, trailer []byte) {
		stream := &recorded{Reader: strings.NewReader(frame(string(body)) + frame(`{"id":"last","method":"a"}`) + string(trailer))}
		conn := NewConn(stream, func(c *Conn, m Message) {
			if m.ID != nil {
				c.Reply(m.ID, m.Params)
			}
		})
		<-conn.Done()
		conn.Close()
		if !strings.Contains(stream.String(), `"id":"last"`) {
			t.Fatalf("the good message got no reply: %q", stream.String())
		}
		for out := bufio.NewReader(&stream.Buffer); ; {
			reply, err := ReadFrame(out, MaxMessageSize)
			if errors.Is(err, io.EOF) {
				return
			}
			if err != nil || !jsontext.Value(reply).IsValid(jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true)) {
				t.Fatalf("wrote %q, %v", reply, err)
			}
		}
	})
}
