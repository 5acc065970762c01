package nfdmgmt

import (
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	typeChannel   = 130
	typeURIScheme = 131
	typeScope     = 132
	typeLinkType  = 134
	typeFilter    = 150

	typeInInterests  = 144
	typeInData       = 145
	typeOutInterests = 146
	typeOutData      = 147
	typeInBytes      = 148
	typeOutBytes     = 149
	typeInNacks      = 151
	typeOutNacks     = 152

	pointToPoint = 0
)

// MinMTU is the least that a UDP face may be given, in bytes.
const MinMTU = 256

// Persistency is what becomes of a face when its connection ends. The values are wire format.
type Persistency uint8

const (
	// Persistent faces were dialled, and close for good.
	Persistent Persistency = iota
	// OnDemand faces were opened by the peer.
	OnDemand
	// Permanent faces are dialled again.
	Permanent
)

func (p Persistency) String() string { return [...]string{"persistent", "on-demand", "permanent"}[p] }

// Face describes a face. Its URIs are in NFD's canonical form, such as tcp4://192.0.2.1:6363.
type Face struct {
	ID            ndn.FaceID
	URI, LocalURI string
	Local         bool
	Persistency   Persistency
	// MTU is zero on a stream.
	MTU int
	Traffic
}

// Traffic is what has come in and gone out.
type Traffic struct{ In, Out Flow }

// Flow counts one direction's packets. Bytes includes link headers and Freshet's signals.
type Flow struct{ Interests, Data, Nacks, Bytes uint64 }

// Count adds a packet of an encoded size.
func (f *Flow) Count(p *ndn.Packet, size int) {
	switch f.Bytes += uint64(size); {
	case p.Kind == ndn.Data:
		f.Data++
	case p.Nack != 0:
		f.Nacks++
	case p.Kind == ndn.Interest:
		f.Interests++
	}
}

// Add adds other's counts.
func (f *Flow) Add(other Flow) {
	*f = Flow{f.Interests + other.Interests, f.Data + other.Data, f.Nacks + other.Nacks, f.Bytes + other.Bytes}
}

func (r record) packets(t Traffic) record {
	return r.number(typeInInterests, t.In.Interests).number(typeInData, t.In.Data).number(typeInNacks, t.In.Nacks).
		number(typeOutInterests, t.Out.Interests).number(typeOutData, t.Out.Data).number(typeOutNacks, t.Out.Nacks)
}

func (f *Face) scope() uint64 {
	if f.Local {
		return 1
	}
	return 0
}

// appendStatus gives no flags: the router has no local fields, link reliability or congestion marks.
func (f *Face) appendStatus(dst []byte) []byte {
	value := record(nil).number(typeFaceID, uint64(f.ID)).text(typeURI, f.URI).text(typeLocalURI, f.LocalURI).
		number(typeScope, f.scope()).number(typePersistency, uint64(f.Persistency)).number(typeLinkType, pointToPoint)
	if f.MTU != 0 {
		value = value.number(typeMTU, uint64(f.MTU))
	}
	value = value.packets(f.Traffic).number(typeInBytes, f.In.Bytes).number(typeOutBytes, f.Out.Bytes).number(typeFlags, 0)
	return ndn.AppendElement(dst, typeRecord, value)
}

func (f *Face) parameters() Parameters {
	p := Parameters{FaceID: new(uint64(f.ID)), URI: &f.URI, LocalURI: &f.LocalURI, Flags: new(uint64(0)), Persistency: new(uint64(f.Persistency))}
	if f.MTU != 0 {
		p.MTU = new(uint64(f.MTU))
	}
	return p
}

func (s *Server) listFaces(request) (content []byte) {
	for _, face := range s.host.Faces() {
		content = face.appendStatus(content)
	}
	return content
}

func (s *Server) queryFaces(r request) (content []byte, err error) {
	var id, scope, persistency, linkType *uint64
	var scheme, uri, localURI *string
	filter, err := openElement(r.argument, typeFilter)
	if err == nil {
		err = fields{
			{typeFaceID, integerValue{&id}}, {typeURIScheme, textValue{&scheme}}, {typeURI, textValue{&uri}}, {typeLocalURI, textValue{&localURI}},
			{typeScope, integerValue{&scope}}, {typePersistency, integerValue{&persistency}}, {typeLinkType, integerValue{&linkType}},
		}.decode(filter)
	}
	if err != nil {
		return nil, fmt.Errorf("FaceQueryFilter: %w", err)
	}
	for _, f := range s.host.Faces() {
		if allows(id, uint64(f.ID)) && allows(uri, f.URI) && allows(localURI, f.LocalURI) &&
			(allows(scheme, schemeOf(f.URI)) || allows(scheme, schemeOf(f.LocalURI))) &&
			allows(scope, f.scope()) && allows(persistency, uint64(f.Persistency)) && allows(linkType, pointToPoint) {
			content = f.appendStatus(content)
		}
	}
	return content, nil
}

func allows[T comparable](wanted *T, value T) bool { return wanted == nil || *wanted == value }

func schemeOf(uri string) string {
	scheme, _, _ := strings.Cut(uri, "://")
	return scheme
}

func (s *Server) listChannels(request) (content []byte) {
	for _, uri := range s.host.Channels() {
		content = ndn.AppendElement(content, typeChannel, record(nil).text(typeLocalURI, uri))
	}
	return content
}

// CanonicalURI spells an address of tcp or udp as NFD does.
func CanonicalURI(protocol string, address netip.AddrPort) string {
	if ip := address.Addr().Unmap(); ip.Is4() {
		return protocol + "4://" + netip.AddrPortFrom(ip, address.Port()).String()
	}
	return protocol + "6://" + address.String()
}

// checkCreation returns the zero Response if a face can be dialled as asked.
func checkCreation(p Parameters) Response {
	unacceptable := func(why string) Response { return Response{Status: StatusUnacceptable, Text: why} }
	if p.URI == nil {
		return missing("Uri")
	}
	scheme, rest, isURI := strings.Cut(*p.URI, "://")
	protocol := strings.TrimRight(scheme, "46")
	address, err := netip.ParseAddrPort(rest)
	switch persistency := valueOr(p.Persistency, uint64(Persistent)); {
	case !isURI:
		return malformed("Malformed URI")
	case protocol != "tcp" && protocol != "udp":
		return unacceptable("Unsupported protocol")
	case err != nil || CanonicalURI(protocol, address) != *p.URI:
		return malformed("Non-canonical remote URI")
	case (p.Flags == nil) != (p.Mask == nil):
		return malformed(flagsNeedMask)
	case address.Addr().IsMulticast() || address.Addr().IsUnspecified() || address.Port() == 0:
		return unacceptable("A face needs a unicast address and a port")
	case p.MTU != nil && protocol == "tcp":
		return unacceptable("A TCP face has no MTU")
	case valueOr(p.MTU, MinMTU) < MinMTU:
		return unacceptable(fmt.Sprintf("The MTU must be at least %d", MinMTU))
	case p.LocalURI != nil:
		return unacceptable("A face cannot be given a local URI")
	case persistency != uint64(Persistent) && persistency != uint64(Permanent):
		return unacceptable("An outgoing face is persistent or permanent")
	case valueOr(p.Flags, 0)&valueOr(p.Mask, 0) != 0:
		return unacceptable("Local fields, link reliability and congestion marking are not supported")
	}
	return Response{}
}

func (s *Server) createFace(r request) Response {
	if refusal := checkCreation(r.Parameters); refusal.Status != 0 {
		return refusal
	}
	for _, face := range s.host.Faces() {
		if face.URI == *r.URI {
			return Response{Status: StatusFaceExists, Text: "Face with remote URI already exists", Parameters: new(face.parameters())}
		}
	}
	// The reply may outlast the borrowed Interest.
	later := request{from: r.from, interest: &ndn.Packet{Message: &ndn.Message{Name: slices.Clone(r.interest.Name)}, Token: r.interest.Token}}
	wanted := Face{URI: *r.URI, Persistency: Persistency(valueOr(r.Persistency, 0)), MTU: int(min(valueOr(r.MTU, 0), ndn.MaxPacketSize))}
	s.host.CreateFace(wanted, func(created Face, err error, out *ndn.Outbox) {
		if later.out = out; err != nil {
			s.respond(later, Response{Status: StatusCannotConnect, Text: err.Error()})
		} else {
			s.respond(later, success(created.parameters()))
		}
	})
	return Response{}
}

// destroyFace succeeds whether or not the face was there, as NFD's does. It replies first, as the face may be the sender's.
func (s *Server) destroyFace(r request) Response {
	id := valueOr(r.FaceID, 0)
	if id == 0 {
		return missing("FaceId")
	}
	if s.respond(r, success(Parameters{FaceID: &id})); id <= math.MaxUint32 {
		s.host.DestroyFace(ndn.FaceID(id))
	}
	return Response{}
}
