package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

const (
	defaultPort = "6363"
	// maxSocketPath is macOS's limit, the smallest among the supported systems.
	maxSocketPath = 103

	// DefaultMTU fits Ethernet, with room for IPv6 and a tunnel.
	DefaultMTU = 1400
	minMTU     = nfdmgmt.MinMTU
)

// Endpoint is a place to listen or to connect to, with the settings of the faces made there.
type Endpoint struct {
	// URI is unix:///path, tcp://host:port, udp://host:port, tls://host:port or ws://host:port.
	URI string
	// NonLocal makes Unix and loopback TCP faces count as links to other hosts.
	NonLocal bool
	// MTU is the largest datagram sent on a UDP face; zero means DefaultMTU.
	MTU int
	// Link slows what this end sends.
	Link Link

	// search, unless nil, is where to look for a router. URI then only describes that.
	search *socketPlaces
}

// Validate reports what is wrong with the endpoint, without touching the network.
func (e Endpoint) Validate() error {
	_, err := e.address()
	return err
}

func (e Endpoint) address() (address, error) {
	if e.search != nil {
		return address{}, nil
	}
	a, err := parseAddress(e.URI)
	if err == nil && e.MTU != 0 && (e.MTU < minMTU || e.MTU > ndn.MaxPacketSize) {
		err = fmt.Errorf("mtu must be from %d to %d bytes, not %d", minMTU, ndn.MaxPacketSize, e.MTU)
	}
	if err = cmp.Or(err, e.Link.Validate()); err != nil {
		return address{}, fmt.Errorf("%q: %w", e.URI, err)
	}
	return a, nil
}

// address is a URI as package net wants it.
type address struct{ network, name string }

func (a address) String() string { return a.network + "://" + a.name }

func (a address) isDatagram() bool { return strings.HasPrefix(a.network, "udp") }

func addressOf(a net.Addr) address { return address{a.Network(), a.String()} }

func parseAddress(uri string) (address, error) {
	scheme, rest, found := strings.Cut(uri, "://")
	switch scheme = strings.ToLower(scheme); {
	case !found:
	case scheme == "unix":
		return parseSocketPath(rest)
	case scheme == "tcp", scheme == "tcp4", scheme == "tcp6", scheme == "udp", scheme == "udp4", scheme == "udp6":
		name, err := parseHostPort(strings.TrimSuffix(rest, "/"), defaultPort)
		return address{scheme, name}, err
	case scheme == tlsScheme:
		name, err := parseHostPort(strings.TrimSuffix(rest, "/"), tlsPort)
		return address{scheme, name}, err
	case scheme == webSocketScheme:
		name, err := parseHostPort(strings.TrimSuffix(rest, "/"), webSocketPort)
		return address{scheme, name}, err
	}
	return address{}, errors.New("want unix:///path, tcp://host:port, udp://host:port, tls://host:port or ws://host:port")
}

func parseSocketPath(path string) (address, error) {
	if path == "" {
		return address{}, errors.New("the socket's path is missing")
	}
	if len(path) > maxSocketPath {
		return address{}, fmt.Errorf("a socket's path may be at most %d bytes long, not %d", maxSocketPath, len(path))
	}
	return address{"unix", path}, nil
}

func parseHostPort(text, usualPort string) (string, error) {
	if !strings.Contains(text, ":") || strings.HasSuffix(text, "]") {
		text += ":" + usualPort
	}
	host, port, err := net.SplitHostPort(text)
	if err != nil || strings.ContainsAny(host, "/@ ") {
		return "", errors.New("want host:port, with an IPv6 address in brackets")
	}
	if host == "" {
		return "", errors.New("the host is missing: 127.0.0.1 is this machine, 0.0.0.0 every interface")
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return "", fmt.Errorf("the port must be a number up to 65535, not %q", port)
	}
	return net.JoinHostPort(host, port), nil
}

// isLocal reports whether a peer is an application on this host, by NFD's rule.
func isLocal(conn net.Conn) bool {
	switch conn := conn.(type) {
	case *net.UnixConn:
		return true
	case *webConn:
		return conn.local
	case *net.TCPConn:
		peer, err := netip.ParseAddrPort(conn.RemoteAddr().String())
		return err == nil && peer.Addr().IsLoopback()
	}
	return false
}
