package daemon

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/tsferry/tsferry/internal/proc"
)

// Endpoint is a daemon's place as a command line gives it. The zero value stands for the user's own.
type Endpoint struct {
	TCP, Socket string
	// Either is a socket's path if it has a slash or no colon, and else IP:PORT.
	Either    string
	TokenFile string
}

func (e Endpoint) named() bool { return e.TCP != "" || e.Socket != "" || e.Either != "" }

// Client checks the endpoint and reads its token.
func (e Endpoint) Client() (client Client, err error) {
	if client.Token, err = ReadToken(e.TokenFile); err != nil {
		return client, fmt.Errorf("--token-file: %w", err)
	}
	switch {
	case e.TCP != "" && e.Socket != "":
		err = errors.New("--listen and --socket cannot be used together")
	case e.TCP != "":
		client.Address, err = ParseTCP(e.TCP)
	case e.Socket != "":
		client.Address.Socket = e.Socket
	case e.Either == "":
		err = errors.New("an address is needed: IP:PORT, or a Unix socket's path")
	case strings.ContainsAny(e.Either, `/\`) || !strings.Contains(e.Either, ":"):
		client.Address.Socket = e.Either
	default:
		client.Address, err = ParseTCP(e.Either)
	}
	if err == nil && client.Address.Socket != "" {
		// This also keeps "@name" from meaning a socket that has no permissions.
		client.Address.Socket, err = filepath.Abs(client.Address.Socket)
	}
	if err != nil {
		return client, err
	}
	return client, client.Address.check(client.Token)
}

// Listen binds the endpoint, and with it a socket by which status and stop find the daemon.
func (e Endpoint) Listen(env proc.Env, log zerolog.Logger) ([]*Listener, error) {
	if !e.named() && e.TokenFile == "" {
		return listenAsShared(env, log)
	}
	wanted, err := e.Client()
	if err != nil {
		return nil, err
	}
	first, err := Listen(wanted.Address, wanted.Token)
	if err != nil {
		return nil, err
	}
	home, err := FindHome(env)
	if err == nil && wanted.Token == "" && home.holds(first.Address) {
		return []*Listener{first}, nil
	}
	var second *Listener
	if err == nil {
		second, err = Listen(home.Own(), "")
	}
	if err != nil {
		log.Warn().Err(err).Msg("status and stop will need this daemon's address")
		return []*Listener{first}, nil
	}
	return []*Listener{first, second}, nil
}

// listenAsShared adds ts-bridge's free port where that admits no other user.
func listenAsShared(env proc.Env, log zerolog.Logger) ([]*Listener, error) {
	home, homeErr := FindHome(env)
	executable, err := os.Executable()
	if err = errors.Join(homeErr, err); err != nil {
		return nil, err
	}
	address, err := home.Shared(executable)
	if err != nil {
		return nil, err
	}
	shared, err := Listen(address, "")
	if err != nil {
		return nil, err
	}
	if KnowsTCPUsers {
		port, err := Listen(Address{TCP: netip.MustParseAddrPort("127.0.0.1:0")}, "")
		if err == nil {
			return []*Listener{port, shared}, nil
		}
		log.Warn().Err(err).Msg("cannot listen on a loopback port")
	}
	return []*Listener{shared}, nil
}

// Ask puts a question to the endpoint's daemon, or else to each of the user's. One's failure does not hide the others.
func (e Endpoint) Ask(env proc.Env, question func(Client) (Status, error)) (answers []Status, err error) {
	clients, err := e.clients(env)
	if err != nil {
		return nil, err
	}
	for _, client := range clients {
		answer, failed := question(client)
		if err = errors.Join(err, failed); failed == nil {
			answers = append(answers, answer)
		}
	}
	return answers, err
}

func (e Endpoint) clients(env proc.Env) (clients []Client, err error) {
	if e.named() || e.TokenFile != "" {
		client, err := e.Client()
		return []Client{client}, err
	}
	home, err := FindHome(env)
	if err != nil {
		return nil, err
	}
	addresses, err := home.Daemons()
	for _, address := range addresses {
		clients = append(clients, Client{Address: address})
	}
	return clients, err
}

// ParseIdleTime reads whole seconds, a duration such as 90s or 2h, or "off", which is 0.
func ParseIdleTime(value string) (time.Duration, error) {
	value = strings.ToLower(strings.TrimSpace(value))
	if value == "off" {
		return 0, nil
	}
	if _, err := strconv.ParseUint(value, 10, 64); err == nil {
		value += "s"
	}
	idleTime, err := time.ParseDuration(value)
	if err != nil || idleTime < 0 {
		return 0, errors.New("it must be whole seconds, a time such as 90s, 10m or 2h, or off")
	}
	return idleTime, nil
}
