package daemon

import (
	"bufio"
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"time"

	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

const (
	// maxFirstMessage bounds what is read from a peer that has proved nothing yet.
	maxFirstMessage = 8 << 20
	minTokenLength  = 16
)

var (
	errSaidNothing = errors.New("the peer left without a word")
	errNotLSP      = errors.New("it does not begin with an LSP header")
	errWrongToken  = errors.New("the daemon's token is missing or wrong; send it as initializationOptions.daemonToken, or use --token-file")
)

// admit reads a connection's first message and decides whether it may go on. If not, it closes it.
func admit(ctx context.Context, conn net.Conn, token string, limit time.Duration) (*visitor, error) {
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	v := &visitor{conn: conn, in: bufio.NewReader(conn)}
	_ = conn.SetReadDeadline(time.Now().Add(limit))
	err := expectHeader(v.in)
	if err == nil && token == "" {
		err = checkPeer(conn)
	}
	if err == nil {
		v.body, err = rpc.ReadFrame(v.in, maxFirstMessage)
	}
	if err != nil {
		_ = conn.Close()
		return nil, err
	}
	_ = conn.SetReadDeadline(time.Time{})
	v.first, _ = parse(v.body) // The session reports what is malformed.
	if token != "" && !sameToken(v.token(), token) {
		v.refuse(errWrongToken)
		return nil, errWrongToken
	}
	return v, nil
}

// expectHeader lets through only what begins as LSP does. A browser can put
// frames in a request's body, but not before its request line.
func expectHeader(in *bufio.Reader) error {
	for n := 1; ; n++ {
		peeked, err := in.Peek(n)
		if n == 1 && errors.Is(err, io.EOF) {
			return errSaidNothing
		} else if err != nil {
			return err
		}
		const length, kind = "content-length:", "content-type:"
		switch start := strings.ToLower(string(peeked)); {
		case start == length || start == kind:
			return nil
		case !strings.HasPrefix(length, start) && !strings.HasPrefix(kind, start):
			return errNotLSP
		}
	}
}

// errPeerUnknown is what peerUser returns on a system that cannot tell.
var errPeerUnknown = errors.New("this system does not name the user at the other end")

// checkPeer fails if the other end belongs to another user, where the system can tell.
func checkPeer(conn net.Conn) error {
	switch user, err := peerUser(conn); {
	case errors.Is(err, errPeerUnknown):
	case err != nil:
		return fmt.Errorf("cannot tell which user is at the other end: %w", err)
	case user != os.Geteuid():
		return fmt.Errorf("the other end belongs to user %d, not %d", user, os.Geteuid())
	}
	return nil
}

func (v *visitor) token() string {
	var own greeting
	var initialize struct {
		Options struct {
			Token string `json:"daemonToken"`
		} `json:"initializationOptions"`
	}
	// Params of another shape hold no token.
	if v.first.Method == "initialize" {
		_ = decode(v.first.Params, &initialize)
		return initialize.Options.Token
	}
	_ = decode(v.first.Params, &own)
	return own.Token
}

// sameToken compares hashes, so that its time tells nothing of the token's length either.
func sameToken(a, b string) bool {
	hashA, hashB := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return subtle.ConstantTimeCompare(hashA[:], hashB[:]) == 1
}

// ReadToken returns the secret in a file, or "" if path is empty.
func ReadToken(path string) (string, error) {
	if path == "" {
		return "", nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	if !info.IsDir() && openToOthers(info) {
		return "", fmt.Errorf("other users have access to %s; run chmod 600 on it", path)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	token := strings.TrimSpace(text.Decode(content))
	if len(token) < minTokenLength || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", fmt.Errorf("%s must hold one word of at least %d ASCII characters", path, minTokenLength)
	}
	return token, nil
}
