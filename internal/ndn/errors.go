package ndn

import (
	"errors"
	"fmt"
)

// The codec's errors are made once, so that refusing a packet allocates nothing.
var (
	// ErrMalformed is wrapped by every error that reports a breach of the packet format.
	ErrMalformed = errors.New("malformed packet")
	// ErrTooLarge reports a packet above MaxPacketSize.
	ErrTooLarge = fmt.Errorf("packet is larger than %d bytes", MaxPacketSize)
	// ErrIdle reports a link packet that carries nothing, such as a keep-alive.
	ErrIdle = errors.New("idle packet")
	// ErrFragment reports one fragment of several, which needs a Reassembler.
	ErrFragment = errors.New("packet is one fragment of several")
	// ErrMTU reports a packet that cannot be cut into datagrams of the size asked for.
	ErrMTU = errors.New("packet cannot be fragmented to fit the MTU")
)

var (
	errElement    = malformed("an element is cut short, or its type or length is not in shortest form")
	errTrailing   = malformed("bytes follow the end of the packet")
	errPacketType = malformed("neither an Interest nor Data")
	errCritical   = malformed("a critical element is unknown, repeated or out of order")
	errValue      = malformed("an element's value has the wrong length")
	errNoName     = malformed("the name is missing")
	errComponent  = malformed("a name component's type is not from 1 to 65535")
	errDigestSize = malformed("a digest component is not 32 bytes long")
	errParameters = malformed("an Interest must have one parameters digest if it has parameters, and else none")
	errSignature  = malformed("the signature is missing or has no type")
	errLinkHeader = malformed("a link header is unknown, repeated or out of order")
	errLinkKind   = malformed("a link header does not suit the packet it came with")
	errDetail     = malformed("a list in the link header is too long")
	errFragments  = malformed("a fragment's sequence, index or count is missing or out of range")
)

func malformed(cause string) error { return fmt.Errorf("%w: %s", ErrMalformed, cause) }
