package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// maxSocketPath is the longest that every system takes.
const maxSocketPath = 103

// Address is a Unix socket's path, or else an IP address and port.
type Address struct {
	Socket string
	TCP    netip.AddrPort
}

func (a Address) String() string { return cmp.Or(a.Socket, a.TCP.String()) }

// ParseTCP reads IP:PORT. It asks no name server, whose answer could be any address.
func ParseTCP(address string) (Address, error) {
	numeric := address
	if port, ok := strings.CutPrefix(address, "localhost:"); ok {
		numeric = "127.0.0.1:" + port
	}
	parsed, err := netip.ParseAddrPort(numeric)
	if err != nil {
		return Address{}, fmt.Errorf("%q is not an IP address and port, such as 127.0.0.1:7007", address)
	}
	return Address{TCP: netip.AddrPortFrom(parsed.Addr().Unmap(), parsed.Port())}, nil
}

// check refuses an address that other machines may reach, unless a token guards it.
func (a Address) check(token string) error {
	if a.Socket == "" && !a.TCP.Addr().IsLoopback() && token == "" {
		return fmt.Errorf("%s is not a loopback address, so it needs --token-file", a)
	}
	return nil
}

func (a Address) dial(limit time.Duration) (net.Conn, error) {
	if a.Socket != "" {
		return net.DialTimeout("unix", a.Socket, limit)
	}
	return net.DialTimeout("tcp", a.TCP.String(), limit)
}

// Listener is one way into a daemon.
type Listener struct {
	// Address has the port that the system chose.
	Address Address

	socket net.Listener
	token  string
	// file is a Unix socket's, as it was made.
	file fs.FileInfo
}

var errInUse = errors.New("something is already listening there")

// Listen binds an address. With a token, only those who know it are admitted.
func Listen(address Address, token string) (*Listener, error) {
	if err := address.check(token); err != nil {
		return nil, err
	}
	if address.Socket != "" {
		listener, err := listenOnSocket(address.Socket, token)
		if err != nil {
			return nil, fmt.Errorf("cannot listen on %s: %w", address, err)
		}
		return listener, nil
	}
	socket, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(address.TCP))
	if err != nil {
		return nil, err
	}
	address.TCP = netip.AddrPortFrom(address.TCP.Addr(), socket.Addr().(*net.TCPAddr).AddrPort().Port())
	return &Listener{Address: address, socket: socket, token: token}, nil
}

func listenOnSocket(path, token string) (*Listener, error) {
	if len(path) > maxSocketPath {
		return nil, fmt.Errorf("a socket's path may have %d bytes, and this has %d", maxSocketPath, len(path))
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	defer lockDirectory(filepath.Dir(path))()
	if err := removeIfDead(path); err != nil {
		return nil, err
	}
	socket, err := listenPrivately(path)
	if err != nil {
		return nil, err
	}
	socket.SetUnlinkOnClose(false)
	file, err := os.Lstat(path)
	if err != nil {
		_ = socket.Close()
		return nil, err
	}
	return &Listener{Address: Address{Socket: path}, socket: socket, token: token, file: file}, nil
}

// removeIfDead deletes path only if it is a socket of ours that refuses connections.
func removeIfDead(path string) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.Mode().Type() != fs.ModeSocket:
		return errors.New("it exists and is not a socket")
	case !ours(info):
		return errors.New("it belongs to another user")
	}
	conn, err := Address{Socket: path}.dial(time.Second)
	if err == nil {
		_ = conn.Close()
		return errInUse
	} else if !errors.Is(err, errRefused) {
		return err
	}
	return os.Remove(path)
}

// Close stops listening, and removes the socket's file unless another has taken its place.
func (l *Listener) Close() {
	if l.file != nil {
		if now, err := os.Lstat(l.Address.Socket); err == nil && os.SameFile(now, l.file) {
			_ = os.Remove(l.Address.Socket) // The next daemon removes a dead socket.
		}
	}
	_ = l.socket.Close()
}
