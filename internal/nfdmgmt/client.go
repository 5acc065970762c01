package nfdmgmt

import (
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Register makes p the command that routes prefix to the face it is sent on.
// The caller owns its message, and the reply has the same name.
func Register(pool *ndn.Pool, prefix ndn.Name, p *ndn.Packet) error {
	return Command(pool, "rib", "register", Parameters{Name: append(ndn.Name{}, prefix...)}, p)
}

// Command makes p a command under /localhost/nfd, signed with a digest. The
// caller owns its message. It reads the wall clock, as NFD refuses stale commands.
func Command(pool *ndn.Pool, module, verb string, parameters Parameters, p *ndn.Packet) error {
	var random [12]byte
	_, _ = rand.Read(random[:]) // never fails
	name := slices.Clone(localhostPrefix).
		Append(ndn.ComponentGeneric, []byte(module)).
		Append(ndn.ComponentGeneric, []byte(verb)).
		Append(ndn.ComponentGeneric, parameters.Append(nil))
	return pool.Decode(ndn.AppendSignedInterest(nil, ndn.InterestFields{
		Name:           name,
		Nonce:          binary.BigEndian.Uint32(random[8:]),
		SignatureNonce: random[:8],
		SignatureTime:  time.Now(),
	}, ndn.DigestSigner{}), p)
}

// CheckReply returns nil if the content of a command's reply reports success.
func CheckReply(content []byte) error {
	response, err := DecodeResponse(content)
	if err == nil && response.Status != StatusOK {
		err = fmt.Errorf("the router refused the command: %d %q", response.Status, response.Text)
	}
	return err
}
