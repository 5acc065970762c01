package ndn

import (
	"crypto/ed25519"
	"crypto/sha256"
	"slices"
	"time"
)

// Signature types.
const (
	signatureDigest  = 0
	signatureEd25519 = 5
)

// Signer signs Data and Interests.
type Signer interface {
	// AppendInfo appends the SignatureType element, and a KeyLocator if there is a key.
	AppendInfo(dst []byte) []byte
	// AppendSignature appends the signature of signed, which may be a part of dst.
	AppendSignature(dst, signed []byte) []byte
}

// DigestSigner signs with a bare SHA-256 digest, which shows damage but not authorship.
type DigestSigner struct{}

// AppendInfo implements Signer.
func (DigestSigner) AppendInfo(dst []byte) []byte {
	return AppendInteger(dst, TypeSignatureType, signatureDigest)
}

// AppendSignature implements Signer.
func (DigestSigner) AppendSignature(dst, signed []byte) []byte {
	digest := sha256.Sum256(signed)
	return append(dst, digest[:]...)
}

type ed25519Signer struct {
	info []byte
	key  ed25519.PrivateKey
}

// NewEd25519Signer signs with key, and names keyName as the key's locator.
func NewEd25519Signer(keyName Name, key ed25519.PrivateKey) Signer {
	info := AppendInteger(nil, TypeSignatureType, signatureEd25519)
	return &ed25519Signer{AppendElement(info, TypeKeyLocator, AppendElement(nil, TypeName, keyName)), key}
}

func (s *ed25519Signer) AppendInfo(dst []byte) []byte { return append(dst, s.info...) }

func (s *ed25519Signer) AppendSignature(dst, signed []byte) []byte {
	return append(dst, ed25519.Sign(s.key, signed)...)
}

// DataFields are what a producer puts in a Data packet.
type DataFields struct {
	Name        Name
	ContentType ContentType
	// Freshness is rounded down to milliseconds.
	Freshness time.Duration
	// FinalBlock, if set, is the last component of the last segment's name.
	FinalBlock *Component
	// MediaType, if set, says what the object is, as HTTP's Content-Type does.
	MediaType string
	Content   []byte
}

// AppendData appends a signed Data packet. Keeping it within MaxPacketSize is up
// to the caller: Decode refuses a larger one.
func AppendData(dst []byte, fields DataFields, signer Signer) []byte {
	var scratch [16]byte
	finalBlock := Name(scratch[:0])
	if c := fields.FinalBlock; c != nil {
		finalBlock = finalBlock.Append(c.Type, c.Value)
	}
	start := len(dst)
	dst = AppendElement(dst, TypeName, fields.Name)
	dst = addMediaType(appendMetaInfo(dst, fields.ContentType, fields.Freshness, finalBlock), len(dst), fields.MediaType)
	dst = AppendElement(dst, TypeContent, fields.Content)
	dst = enclose(signer.AppendInfo(dst), len(dst), TypeSignatureInfo)
	dst = enclose(signer.AppendSignature(dst, dst[start:]), len(dst), TypeSignatureValue)
	return enclose(dst, start, TypeData)
}

// InterestFields are what goes into a signed Interest.
type InterestFields struct {
	// Name lacks the parameters digest, which signing adds.
	Name Name
	InterestOptions
	Nonce      uint32
	Parameters []byte
	// SignatureNonce and SignatureTime let the receiver refuse a replay. Each is left out if zero.
	SignatureNonce []byte
	SignatureTime  time.Time
}

// AppendSignedInterest appends an Interest signed as packet format v0.3 lays down.
func AppendSignedInterest(dst []byte, fields InterestFields, signer Signer) []byte {
	info := signer.AppendInfo(nil)
	if len(fields.SignatureNonce) > 0 {
		info = AppendElement(info, TypeSignatureNonce, fields.SignatureNonce)
	}
	if !fields.SignatureTime.IsZero() {
		info = AppendInteger(info, TypeSignatureTime, uint64(max(fields.SignatureTime.UnixMilli(), 0)))
	}
	tail := AppendElement(nil, TypeApplicationParameters, fields.Parameters)
	tail = AppendElement(tail, TypeInterestSignatureInfo, info)
	signature := signer.AppendSignature(nil, slices.Concat([]byte(fields.Name), tail))
	tail = AppendElement(tail, TypeInterestSignatureValue, signature)

	digest := sha256.Sum256(tail)
	m := Message{Name: slices.Clip(fields.Name).Append(ComponentParametersDigest, digest[:])}
	m.setInterestOptions(fields.InterestOptions)
	p := Packet{Message: &m, Nonce: fields.Nonce, HasNonce: true}
	return AppendElement(dst, TypeInterest, p.appendInterestFields(nil), tail)
}
