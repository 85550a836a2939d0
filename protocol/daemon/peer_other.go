//go:build !linux && !darwin

package daemon

import "net"

// KnowsTCPUsers reports whether a loopback port can be kept to its own user.
const KnowsTCPUsers = false

func peerUser(net.Conn) (int, error) { return 0, errPeerUnknown }
