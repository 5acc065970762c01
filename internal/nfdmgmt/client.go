package nfdmgmt

import (
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// Sender makes commands for one face. The zero value is an application on a local face, with no key.
type Sender struct {
	// Remote says that the face is not local, so commands go under /localhop/nfd.
	Remote bool
	// Signer is nil for a bare digest.
	Signer ndn.Signer
}

// Command makes p a command. The caller owns its message, and the reply has the
// same name. It reads the wall clock, as routers refuse stale commands.
func (s Sender) Command(pool *ndn.Pool, module, verb string, parameters Parameters, p *ndn.Packet) error {
	var random [12]byte
	_, _ = rand.Read(random[:]) // never fails
	scope := localhostPrefix
	if s.Remote {
		scope = localhopPrefix
	}
	if s.Signer == nil {
		s.Signer = ndn.DigestSigner{}
	}
	name := slices.Clone(scope).
		Append(ndn.ComponentGeneric, []byte(module)).
		Append(ndn.ComponentGeneric, []byte(verb)).
		Append(ndn.ComponentGeneric, parameters.Append(nil))
	return pool.Decode(ndn.AppendSignedInterest(nil, ndn.InterestFields{
		Name:           name,
		Nonce:          binary.BigEndian.Uint32(random[8:]),
		SignatureNonce: random[:8],
		SignatureTime:  time.Now(),
	}, s.Signer), p)
}

// Register makes p the zero Sender's command that routes prefix to the face it is sent on.
func Register(pool *ndn.Pool, prefix ndn.Name, p *ndn.Packet) error {
	return Sender{}.Command(pool, "rib", "register", Parameters{Name: append(ndn.Name{}, prefix...)}, p)
}

// CheckReply returns nil if the content of a command's reply reports success.
func CheckReply(content []byte) error {
	response, err := DecodeResponse(content)
	if err == nil && response.Status != StatusOK {
		err = fmt.Errorf("the router refused the command: %d %q", response.Status, response.Text)
	}
	return err
}
