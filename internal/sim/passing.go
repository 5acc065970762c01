package sim

import "github.com/freshet-ndn/freshet/internal/ndn"

// Dial makes a link that Hangup can remove without trace, and returns its end at a. That
// end has the given face, which must be free, or a new one if that is 0. The other is new.
func (n *Network) Dial(a *Host, face ndn.FaceID, b *Host, link Link) *Port {
	onA, onB := a.addPassingPort(face, link), b.addPassingPort(0, link)
	n.join(onA, onB)
	return onA
}

func (h *Host) addPassingPort(face ndn.FaceID, link Link) *Port {
	p := h.newPort(link)
	if p.Face = face; face == 0 {
		p.Face = h.lastFace + 1
	}
	h.lastFace = max(h.lastFace, p.Face)
	h.setFace(p.Face, p)
	return p
}

// Hangup closes a link for good. The packets on it are lost.
func (n *Network) Hangup(link *Port) {
	n.Close(link)
	for _, p := range [...]*Port{link, link.Peer} {
		ports := p.Host.Ports
		last := len(ports) - 1
		ports[p.index], ports[last].index = ports[last], p.index
		ports[last], p.Host.Ports = nil, ports[:last]
	}
}

// port returns the open link that has a face, or nil.
func (h *Host) port(face ndn.FaceID) *Port {
	if uint(face-1) < uint(len(h.faces)) {
		return h.faces[face-1]
	}
	return h.laterFaces[face]
}

// setFace gives a face to a port, or to none.
func (h *Host) setFace(face ndn.FaceID, p *Port) {
	switch {
	case int(face) <= len(h.faces):
		h.faces[face-1] = p
	case p == nil:
		delete(h.laterFaces, face)
	case h.laterFaces == nil:
		h.laterFaces = map[ndn.FaceID]*Port{face: p}
	default:
		h.laterFaces[face] = p
	}
}
