package daemon

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tsferry/tsferry/internal/proc"
)

const (
	socketSuffix = ".sock"
	// socketNameRoom is what a socket's name and its separator may add to the directory.
	socketNameRoom = 20
)

// Home is the private directory in which each of a user's daemons has a socket.
type Home string

// FindHome makes the directory if need be, and refuses one that others control.
func FindHome(env proc.Env) (Home, error) {
	dir := homePath(env)
	if err := os.Mkdir(dir, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", err
	}
	switch info, err := os.Lstat(dir); {
	case err != nil:
		return "", err
	case !info.IsDir():
		return "", fmt.Errorf("%s must be a directory, not a file or a link", dir)
	case !ours(info):
		return "", fmt.Errorf("%s belongs to another user", dir)
	case openToOthers(info):
		return "", fmt.Errorf("other users have access to %s; run chmod 700 on it", dir)
	}
	return Home(dir), nil
}

func homePath(env proc.Env) string {
	name := fmt.Sprintf("tsferry-%d", max(os.Geteuid(), 0))
	dir := filepath.Join(sharedTemp, name)
	// After su, XDG_RUNTIME_DIR may still name the previous user's.
	if runtime := env.Get("XDG_RUNTIME_DIR"); isOurDirectory(runtime) {
		dir = filepath.Join(runtime, "tsferry")
	} else if temp := cmp.Or(env.Get("LOCALAPPDATA"), env.Get("TMPDIR")); isOurDirectory(temp) {
		dir = filepath.Join(temp, name)
	}
	if len(dir)+socketNameRoom > maxSocketPath {
		return filepath.Join(sharedTemp, name+"-"+digest(dir))
	}
	return dir
}

func isOurDirectory(path string) bool {
	info, err := os.Stat(path)
	return filepath.IsAbs(path) && err == nil && info.IsDir() && ours(info)
}

func digest(parts ...any) string {
	sum := sha256.Sum256(fmt.Appendln(nil, parts...))
	return fmt.Sprintf("%x", sum[:6])
}

// Shared is where the daemon of an executable listens. Another build, or the
// same file rebuilt, has another.
func (h Home) Shared(executable string) (Address, error) {
	executable, err := filepath.EvalSymlinks(executable)
	if err != nil {
		return Address{}, err
	}
	info, err := os.Stat(executable)
	if err != nil {
		return Address{}, err
	}
	return h.socket(digest(executable, info.Size(), info.ModTime().UnixNano())), nil
}

// Own is where status and stop find this process when it listens elsewhere.
func (h Home) Own() Address { return h.socket(fmt.Sprint("pid-", os.Getpid())) }

func (h Home) socket(name string) Address {
	return Address{Socket: filepath.Join(string(h), name+socketSuffix)}
}

func (h Home) holds(address Address) bool {
	return filepath.Dir(address.Socket) == string(h) && strings.HasSuffix(address.Socket, socketSuffix)
}

// Daemons lists the sockets of the daemons that run, and removes those of dead ones.
func (h Home) Daemons() (addresses []Address, err error) {
	defer lockDirectory(string(h))()
	entries, err := os.ReadDir(string(h))
	for _, entry := range entries {
		name, named := strings.CutSuffix(entry.Name(), socketSuffix)
		if named && entry.Type() == fs.ModeSocket && removeIfDead(h.socket(name).Socket) != nil {
			addresses = append(addresses, h.socket(name))
		}
	}
	return addresses, err
}
