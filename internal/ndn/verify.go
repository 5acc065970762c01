package ndn

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"slices"
)

// VerifyEd25519 reports whether Data or a signed Interest was signed by key's owner.
func (m *Message) VerifyEd25519(key ed25519.PublicKey) bool {
	if m.Wire == nil || len(key) != ed25519.PublicKeySize {
		return false
	}
	if m.signedBy != nil && bytes.Equal(m.signedBy[:], key) {
		return true
	}
	signed, signature, ok := m.signature(signatureEd25519)
	if !ok || !ed25519.Verify(key, signed, signature) {
		return false
	}
	m.signedBy = (*[ed25519.PublicKeySize]byte)(slices.Clone(key))
	return true
}

// signature finds a decoded message's signature of one type, and the bytes it covers.
func (m *Message) signature(want uint64) (signed, signature []byte, ok bool) {
	if m.Kind == Data {
		return splitSigned(m.Wire[m.valueOffset():], TypeSignatureInfo, TypeSignatureValue, want)
	}
	// The signature leaves out the parameters digest, so that is checked here.
	tail := m.parameters.of(m.Wire)
	prefix, last := m.Name.Last()
	digest := sha256.Sum256(tail)
	if last.Type != ComponentParametersDigest || !bytes.Equal(last.Value, digest[:]) {
		return nil, nil, false
	}
	signed, signature, ok = splitSigned(tail, TypeInterestSignatureInfo, TypeInterestSignatureValue, want)
	return slices.Concat([]byte(prefix), signed), signature, ok
}

// splitSigned cuts elements at the signature's value: all that comes before it is signed.
func splitSigned(elements []byte, infoType, valueType, want uint64) (signed, signature []byte, ok bool) {
	wanted := false
	for b := elements; ; {
		typ, value, rest, found := readElement(b)
		switch {
		case !found:
			return nil, nil, false
		case typ == infoType:
			got, typed := signatureType(value)
			wanted = typed && got == want
		case typ == valueType:
			return elements[:len(elements)-len(b)], value, wanted
		}
		b = rest
	}
}

func signatureType(info []byte) (uint64, bool) {
	typ, value, _, _ := readElement(info)
	number, ok := ParseInteger(value)
	return number, ok && typ == TypeSignatureType
}
