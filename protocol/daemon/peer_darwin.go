package daemon

import (
	"net"

	"golang.org/x/sys/unix"
)

// KnowsTCPUsers reports whether a loopback port can be kept to its own user.
const KnowsTCPUsers = false

func peerUser(conn net.Conn) (int, error) {
	socket, ok := conn.(*net.UnixConn)
	if !ok {
		return 0, errPeerUnknown
	}
	return withDescriptor(socket, func(fd int) (int, error) {
		credentials, err := unix.GetsockoptXucred(fd, unix.SOL_LOCAL, unix.LOCAL_PEERCRED)
		if err != nil {
			return 0, err
		}
		return int(credentials.Uid), nil
	})
}
