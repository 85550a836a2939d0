package daemon

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// KnowsTCPUsers reports whether a loopback port can be kept to its own user.
const KnowsTCPUsers = true

func peerUser(conn net.Conn) (int, error) {
	if socket, ok := conn.(*net.UnixConn); ok {
		return withDescriptor(socket, func(fd int) (int, error) {
			credentials, err := unix.GetsockoptUcred(fd, unix.SOL_SOCKET, unix.SO_PEERCRED)
			if err != nil {
				return 0, err
			}
			return int(credentials.Uid), nil
		})
	}
	peer, self := conn.RemoteAddr().(*net.TCPAddr).AddrPort(), conn.LocalAddr().(*net.TCPAddr).AddrPort()
	// A row can be missed while the table changes under the read.
	for range 3 {
		for name, width := range map[string]int{"/proc/net/tcp": net.IPv4len, "/proc/net/tcp6": net.IPv6len} {
			table, _ := os.ReadFile(name) // The second is absent without IPv6.
			if user, found := socketOwner(string(table), tableAddress(peer, width), tableAddress(self, width)); found {
				return user, nil
			}
		}
	}
	return 0, errors.New("its socket is not in /proc/net/tcp")
}

// socketOwner finds the user of the socket with these two ends.
func socketOwner(table, local, remote string) (user int, found bool) {
	const localField, remoteField, userField, inodeField = 1, 2, 7, 9
	for row := range strings.Lines(table) {
		fields := strings.Fields(row)
		// A socket that its process has closed has no inode, and is listed as root's.
		if len(fields) > inodeField && fields[localField] == local && fields[remoteField] == remote && fields[inodeField] != "0" {
			user, err := strconv.Atoi(fields[userField])
			return user, err == nil
		}
	}
	return 0, false
}

// tableAddress spells an address as the table for addresses of that many bytes does.
func tableAddress(address netip.AddrPort, width int) string {
	if width == net.IPv4len && !address.Addr().Unmap().Is4() {
		return ""
	}
	ip, spelled := address.Addr().As16(), ""
	for word := range slices.Chunk(ip[len(ip)-width:], 4) {
		spelled += fmt.Sprintf("%08X", binary.NativeEndian.Uint32(word))
	}
	return fmt.Sprintf("%s:%04X", spelled, address.Port())
}
