package ndn

import (
	"slices"
	"time"
)

const (
	bufferStep = 64
	// maxIdleBytes bounds what a pool keeps for reuse, so that memory follows a
	// change in packet sizes.
	maxIdleBytes = 16 << 20
)

// Pool makes messages and reuses them, so that steady traffic allocates nothing.
// The zero value is ready. Every message it returns has one reference, the caller's.
type Pool struct {
	free      [MaxPacketSize/bufferStep + 2][]*Message
	idleBytes int
	live      int
}

// Live is the number of messages not yet released.
func (p *Pool) Live() int { return p.live }

// InterestOptions are an Interest's end-to-end fields.
type InterestOptions struct {
	CanBePrefix bool
	MustBeFresh bool
	// Lifetime is rounded down to milliseconds; zero means DefaultLifetime.
	Lifetime time.Duration
}

// NewInterest makes an Interest for a copy of name.
func (p *Pool) NewInterest(name Name, options InterestOptions) *Message {
	m := p.named(Interest, name)
	m.setInterestOptions(options)
	return m
}

func (m *Message) setInterestOptions(options InterestOptions) {
	m.CanBePrefix, m.MustBeFresh, m.Lifetime = options.CanBePrefix, options.MustBeFresh, DefaultLifetime
	if options.Lifetime != 0 {
		m.Lifetime = wholeMilliseconds(options.Lifetime)
	}
}

// DataOptions describe Data that has a size but no bytes.
type DataOptions struct {
	ContentType ContentType
	// Freshness is rounded down to milliseconds.
	Freshness time.Duration
	Size      int
}

// NewData makes Data for a copy of name. On the wire it holds Size zeros under
// a SHA-256 signature.
func (p *Pool) NewData(name Name, options DataOptions) *Message {
	m := p.named(Data, name)
	m.setDataOptions(options)
	return m
}

// NewHead is NewData for subject.AppendHead(version), without the work of taking that name apart again.
func (p *Pool) NewHead(subject Name, version uint64, options DataOptions) *Message {
	m := p.blank(Data, len(subject)+maxHeadSuffix)
	m.Name = slices.Clip(Name(append(m.buffer[:0], subject...)).AppendHead(version))
	m.Subject, m.Version = slices.Clip(m.Name[:len(subject)]), version
	m.Hash, m.SubjectHash = m.Name.Hash(), subject.Hash()
	m.setDataOptions(options)
	return m
}

func (m *Message) setDataOptions(options DataOptions) {
	m.ContentType, m.Freshness, m.Size = options.ContentType, wholeMilliseconds(options.Freshness), options.Size
}

func wholeMilliseconds(d time.Duration) time.Duration { return d - d%time.Millisecond }

// NewSignal makes a Signal about a copy of name.
func (p *Pool) NewSignal(name Name) *Message { return p.named(Signal, name) }

func (p *Pool) named(kind Kind, name Name) *Message {
	m := p.take(kind, name)
	m.setName(m.buffer[:len(name)])
	return m
}

// take returns a blank message whose buffer is a copy of bytes, at most MaxPacketSize of them.
func (p *Pool) take(kind Kind, bytes []byte) *Message {
	m := p.blank(kind, len(bytes))
	copy(m.buffer, bytes)
	return m
}

func (p *Pool) blank(kind Kind, size int) *Message {
	class := (uint(size) + bufferStep - 1) / bufferStep
	var m *Message
	if free := p.free[class]; len(free) == 0 {
		m = &Message{buffer: make([]byte, class*bufferStep)}
	} else {
		last := len(free) - 1
		m, free[last], p.free[class] = free[last], nil, free[:last]
		p.idleBytes -= len(m.buffer)
	}
	buffer := m.buffer
	*m = Message{}
	m.Kind, m.refs, m.pool, m.buffer = kind, 1, p, buffer
	p.live++
	return m
}

func (p *Pool) recycle(m *Message) {
	if m.refs < 0 {
		panic("ndn: message released twice")
	}
	p.live--
	if p.idleBytes > maxIdleBytes {
		return
	}
	class := len(m.buffer) / bufferStep
	p.free[class] = append(p.free[class], m)
	p.idleBytes += class * bufferStep
}
