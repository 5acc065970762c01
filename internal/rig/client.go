package rig

import (
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// Client is an application with one link. It sends each Interest once.
type Client struct {
	Host *sim.Host
	// Asks is the promise it puts on its Interests.
	Asks ndn.Promise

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
	read := &Read{Name: name, Begun: c.rig.Now()}
	c.reads = append(c.reads, read)
	interest := c.rig.Pool.NewInterest(name, options)
	c.rig.Do(c.Host, func(_ time.Duration, out *ndn.Outbox) {
		p := out.Add(1, interest)
		p.Nonce, p.HasNonce = uint32(c.rig.nextSeed()), true
		p.Token, p.Promise = ndn.NumberedToken(uint64(len(c.reads)-1)), c.Asks
	})
	interest.Release()
	return read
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
	}
}

func (*clientNode) Tick(time.Duration, *ndn.Outbox) {}
func (*clientNode) Deadline() time.Duration         { return ndn.Never }
