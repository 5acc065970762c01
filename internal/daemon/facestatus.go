package daemon

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

// canonical spells an address as NFD would. Others than TCP's and UDP's stay as they are.
func (a address) canonical() string {
	protocol := strings.TrimRight(a.network, "46")
	if ip, err := netip.ParseAddrPort(a.name); err == nil && (protocol == "tcp" || protocol == "udp") {
		return nfdmgmt.CanonicalURI(protocol, ip)
	}
	return a.String()
}

func (f *face) status() nfdmgmt.Face {
	s := nfdmgmt.Face{ID: f.id, URI: f.peer.canonical(), LocalURI: f.self.canonical(), Local: f.local, Persistency: nfdmgmt.OnDemand, Traffic: f.traffic}
	if f.dialer != nil {
		s.Persistency = f.dialer.persistency
	} else if f.peer.network == "unix" {
		s.URI = fmt.Sprint("fd://", f.id) // the peer has no address, and this is NFD's stand-in
	}
	if t, ok := f.transport.(*datagrams); ok {
		s.MTU = t.mtu
	}
	return s
}

// faceStatuses runs inside the loop.
func (d *Driver) faceStatuses() []nfdmgmt.Face {
	faces := make([]nfdmgmt.Face, 0, len(d.faces))
	for _, f := range d.faces {
		faces = append(faces, f.status())
	}
	slices.SortFunc(faces, compareFaces)
	return faces
}

func compareFaces(a, b nfdmgmt.Face) int { return cmp.Compare(a.ID, b.ID) }
