package rpc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
)

// MaxMessageSize bounds one incoming message.
const MaxMessageSize = 64 << 20

const (
	lengthHeader = "content-length:"
	// endSize is how much of each end of a refused message is kept, to find its id, method and document.
	endSize = 4 << 10
	// growStep bounds what a declared length can make us allocate before the bytes come.
	growStep = 1 << 20
)

// FrameError is a bad frame that was skipped; the stream can still be read.
type FrameError struct {
	Reason string
	// Head is the start, and then the end, of a message that was too large.
	Head []byte
}

func (e *FrameError) Error() string { return e.Reason }

// ReadFrame returns the body of the next Content-Length frame.
func ReadFrame(r *bufio.Reader, limit int) ([]byte, error) {
	length, err := readHeaders(r)
	if err != nil {
		return nil, err
	}
	if length > int64(limit) {
		return nil, skip(r, length, limit)
	}
	body := make([]byte, min(length, growStep))
	if _, err = io.ReadFull(r, body); err == nil && length > growStep {
		body = append(make([]byte, 0, length), body...)[:length]
		_, err = io.ReadFull(r, body[growStep:])
	}
	return body, err
}

// skip reads past a message, keeping its two ends: its members may come in any order.
func skip(r *bufio.Reader, length int64, limit int) error {
	ends := make([]byte, min(2*endSize, length))
	head, tail := ends[:len(ends)/2], ends[len(ends)/2:]
	if _, err := io.ReadFull(r, head); err != nil {
		return err
	}
	if _, err := io.CopyN(io.Discard, r, length-int64(len(ends))); err != nil {
		return err
	}
	if _, err := io.ReadFull(r, tail); err != nil {
		return err
	}
	return &FrameError{fmt.Sprintf("a message of %d bytes exceeds the limit of %d MiB", length, limit>>20), ends}
}

func readHeaders(r *bufio.Reader) (length int64, err error) {
	length = -1
	started := false
	for {
		line, err := r.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			started = true
			continue
		}
		if err != nil {
			return 0, err
		}
		if line = bytes.TrimSpace(line); len(line) == 0 {
			switch {
			case length >= 0:
				return length, nil
			case started:
				return 0, &FrameError{Reason: "a message has no valid Content-Length header"}
			}
			continue
		}
		started = true
		// After a bad frame, its body runs into the next header; finding the
		// header inside the line is what brings the stream back in step.
		line = bytes.ToLower(line)
		at := bytes.LastIndex(line, []byte(lengthHeader))
		if at < 0 || at > 0 && line[at-1] == '-' {
			continue
		}
		if n, err := strconv.ParseInt(string(bytes.TrimSpace(line[at+len(lengthHeader):])), 10, 64); err == nil {
			length = n
		}
	}
}

// AppendFrame appends one frame whose body is the concatenation of parts.
func AppendFrame(dst []byte, parts ...[]byte) []byte {
	length := 0
	for _, part := range parts {
		length += len(part)
	}
	dst = fmt.Appendf(dst, "Content-Length: %d\r\n\r\n", length)
	for _, part := range parts {
		dst = append(dst, part...)
	}
	return dst
}
