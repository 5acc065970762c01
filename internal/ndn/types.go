package ndn

import "math"

// Element types of packet format v0.3.
const (
	TypeInterest               = 5
	TypeData                   = 6
	TypeName                   = 7
	TypeNonce                  = 10
	TypeInterestLifetime       = 12
	TypeMustBeFresh            = 18
	TypeMetaInfo               = 20
	TypeContent                = 21
	TypeSignatureInfo          = 22
	TypeSignatureValue         = 23
	TypeContentType            = 24
	TypeFreshnessPeriod        = 25
	TypeFinalBlockID           = 26
	TypeSignatureType          = 27
	TypeKeyLocator             = 28
	TypeForwardingHint         = 30
	TypeCanBePrefix            = 33
	TypeHopLimit               = 34
	TypeApplicationParameters  = 36
	TypeSignatureNonce         = 38
	TypeSignatureTime          = 40
	TypeInterestSignatureInfo  = 44
	TypeInterestSignatureValue = 46
)

// Element types of NDNLPv2.
const (
	typeFragment        = 80
	typeSequence        = 81
	typeFragIndex       = 82
	typeFragCount       = 83
	typePitToken        = 98
	typeLpPacket        = 100
	typeNack            = 800
	typeNackReason      = 801
	typeCachePolicy     = 820
	typeCachePolicyType = 821
	typeAck             = 836
	// typeFreshet holds a Header. It is one of the types that stock peers ignore.
	typeFreshet = 920
)

// IsCritical reports whether an element that is unknown or out of place spoils
// its packet, instead of being skipped. A type of over 32 bits is no type at all.
func IsCritical(typ uint64) bool { return typ <= 31 || typ&1 == 1 || typ > math.MaxUint32 }

// isIgnorable is the link layer's opposite of IsCritical.
func isIgnorable(typ uint64) bool { return typ >= 800 && typ <= 959 && typ&3 == 0 }
