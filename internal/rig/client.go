package rig

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// Client is an application with one link. It sends an Interest again only when told to.
type Client struct {
	Host *sim.Host
	// Asks is the promise it puts on its Interests.
	Asks ndn.Promise
	// Lifetime is that of its Interests; zero is NDN's default.
	Lifetime time.Duration
	// OnAnswer, if set, hears of each read as it ends. To act on it, use the network's At.
	OnAnswer func(*Read)

	rig *Rig
	// reads is by PIT token.
	reads []*Read
}

// Read is one read and what became of it.
type Read struct {
	Name         ndn.Name
	Begun, Ended time.Duration
	// Version is zero until the answer comes.
	Version uint64
	Hit     bool
	// Missing is set if the answer is that there is no such object.
	Missing bool

	token   uint64
	options ndn.InterestOptions
}

func (c *Client) host() *sim.Host { return c.Host }

// AddClient adds a client.
func (r *Rig) AddClient(name string) *Client {
	c := &Client{rig: r}
	c.Host = r.Add(name, (*clientNode)(c))
	return c
}

// Get begins to read an object's current version.
func (c *Client) Get(object string) *Read {
	return c.ask(Name(object), ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true})
}

// GetVersion begins to read one version by name.
func (c *Client) GetVersion(object string, version uint64) *Read {
	return c.ask(Name(object).AppendHead(version), ndn.InterestOptions{})
}

func (c *Client) ask(name ndn.Name, options ndn.InterestOptions) *Read {
	options.Lifetime = c.Lifetime
	read := &Read{Name: name, Begun: c.rig.Now(), token: uint64(len(c.reads)), options: options}
	c.reads = append(c.reads, read)
	c.Retransmit(read)
	return read
}

// Retransmit sends a read's Interest again, with the same token and a new nonce.
func (c *Client) Retransmit(read *Read) {
	c.rig.Do(c.Host, func(_ time.Duration, out *ndn.Outbox) {
		interest := c.rig.Pool.NewInterest(read.Name, read.options)
		p := out.Add(c.Host.Ports[0].Face, interest)
		p.Nonce, p.HasNonce = uint32(c.rig.nextSeed()), true
		p.Token, p.Promise = ndn.NumberedToken(read.token), c.Asks
		interest.Release()
	})
}

// clientNode is a Client as the network sees it.
type clientNode Client

func (c *clientNode) Receive(_ time.Duration, _ ndn.FaceID, p *ndn.Packet, _ *ndn.Outbox) {
	token, ok := p.Token.Number()
	if !ok || token >= uint64(len(c.reads)) || p.Kind != ndn.Data {
		return
	}
	if read := c.reads[token]; read.Version == 0 {
		read.Version, read.Hit, read.Ended = p.Version, p.Flags.Has(ndn.FromCache), c.rig.Now()
		read.Missing = p.ContentType == ndn.ContentNack
		if c.OnAnswer != nil {
			c.OnAnswer(read)
		}
	}
}

func (*clientNode) Tick(time.Duration, *ndn.Outbox) {}
func (*clientNode) Deadline() time.Duration         { return ndn.Never }
