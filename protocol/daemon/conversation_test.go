package daemon

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func hearEditor(t *testing.T, c *conversation, bodies ...string) (m message, last verdict) {
	t.Helper()
	for _, body := range bodies {
		var err error
		if m, err = parse([]byte(body)); err != nil {
			t.Fatal(err)
		}
		last = c.fromEditor(&m)
	}
	return m, last
}

func hearSession(c *conversation, bodies ...string) (m message) {
	for _, body := range bodies {
		m = skim([]byte(body))
		c.fromSession(&m)
	}
	return m
}

func initializedConversation(t *testing.T) *conversation {
	c := newConversation()
	hearEditor(t, c, `{"id":1,"method":"initialize","params":{}}`,
		`{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"file:///a.ts","version":1,"text":"a"}}}`)
	hearSession(c, `{"id":1,"result":{}}`)
	return c
}

func expectMessages(t *testing.T, messages []message, want ...string) {
	t.Helper()
	var got []string
	for _, m := range messages {
		got = append(got, strings.Replace(string(encode(m)), `"jsonrpc":"",`, "", 1))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func TestLateReplyNeverReachesTheNextSession(t *testing.T) {
	c := initializedConversation(t)
	hearSession(c, `{"id":1,"method":"workspace/applyEdit"}`)
	c.sessionEnded()
	expectMessages(t, []message{hearSession(c, `{"id":1,"method":"ask"}`), hearSession(c, `{"method":"$/cancelRequest","params":{"id":1}}`)},
		`{"id":2,"method":"ask"}`, `{"method":"$/cancelRequest","params":{"id":2}}`)
	if _, verdict := hearEditor(t, c, `{"id":1,"result":"late"}`); verdict != swallow {
		t.Errorf("the late reply's verdict is %d", verdict)
	}
	reply, _ := hearEditor(t, c, `{"id":2,"result":null}`)
	expectMessages(t, []message{reply}, `{"id":1,"result":null}`)
}

func TestRequestIsRetriedOnce(t *testing.T) {
	c := initializedConversation(t)
	hearEditor(t, c, `{"id":"x","method":"ask"}`)
	expectMessages(t, c.sessionEnded())
	expectMessages(t, c.resume()[2:], `{"id":"x","method":"ask"}`)
	expectMessages(t, c.sessionEnded(), `{"id":"x","error":{"code":-32803,"message":"the daemon ended before it answered ask"}}`)
}

func TestDiagnosticsOfClosedFilesAreWithdrawn(t *testing.T) {
	c := initializedConversation(t)
	for _, name := range []string{"a", "b"} {
		hearSession(c, `{"method":"textDocument/publishDiagnostics","params":{"uri":"file:///`+name+`.ts","diagnostics":[{"code":1}]}}`)
	}
	expectMessages(t, c.sessionEnded(), `{"method":"textDocument/publishDiagnostics","params":{"uri":"file:///b.ts","diagnostics":[]}}`)
}

func TestTextThatIsOutOfStepStaysSo(t *testing.T) {
	const change = `{"method":"textDocument/didChange","params":{"textDocument":{"uri":"file:///a.ts","version":2},"contentChanges":`
	for _, refused := range []string{change + `7}}`, `{"method":"$/tsferry/dropped","params":{"head":"{\"uri\":\"file:///a.ts\""}}`} {
		c := initializedConversation(t)
		hearEditor(t, c, refused)
		expectMessages(t, c.resume()[2:], refused)
		hearEditor(t, c, change+`[{"text":"whole"}]}}`)
		expectMessages(t, c.resume()[1:],
			`{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"file:///a.ts","languageId":"","version":2,"text":"whole"}}}`)
	}
}
