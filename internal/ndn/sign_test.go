package ndn

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"fmt"
	"testing"
	"time"
)

var (
	testKey    = ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	testPublic = testKey.Public().(ed25519.PublicKey)
	testSigner = NewEd25519Signer(MustParseName("/k"), testKey)

	testData = DataFields{
		Name: MustParseName("/a"), Freshness: time.Second,
		FinalBlock: new(NumberComponent(ComponentSegment, 2)), Content: []byte("hi"),
	}
	testInterest = InterestFields{
		Name: MustParseName("/a"), InterestOptions: InterestOptions{MustBeFresh: true}, Nonce: 1,
		Parameters: []byte("hi"), SignatureNonce: []byte{9}, SignatureTime: time.UnixMilli(256),
	}
)

func TestSignedDataVector(t *testing.T) {
	const signed = nameA + "14(19(03e8) 1a(32(02))) 15(6869) 16(1b(05) 1c(07(08(6b))))"
	want := fmt.Sprintf("ff 06(%s 17(%x))", signed, ed25519.Sign(testKey, unhex(signed)))
	wantBytes(t, AppendData([]byte{0xff}, testData, testSigner), unhex(want))
}

func TestSignedInterestVector(t *testing.T) {
	const signed = "24(6869) 2c(1b(05) 1c(07(08(6b))) 26(09) 28(0100))"
	tail := fmt.Sprintf("%s 2e(%x)", signed, ed25519.Sign(testKey, unhex("08(61)"+signed)))
	want := fmt.Sprintf("ff 05(07(08(61) 02(%x)) 12() 0a(00000001) %s)", sha256.Sum256(unhex(tail)), tail)
	wantBytes(t, AppendSignedInterest([]byte{0xff}, testInterest, testSigner), unhex(want))
}

func TestVerify(t *testing.T) {
	other := ed25519.NewKeyFromSeed(bytes.Repeat([]byte{1}, ed25519.SeedSize)).Public().(ed25519.PublicKey)
	var pool Pool
	for name, c := range map[string]struct {
		wire          []byte
		digest, keyed bool
	}{
		"Data, digest":      {AppendData(nil, testData, DigestSigner{}), true, false},
		"Data, key":         {AppendData(nil, testData, testSigner), false, true},
		"Interest, digest":  {AppendSignedInterest(nil, testInterest, DigestSigner{}), true, false},
		"Interest, key":     {AppendSignedInterest(nil, testInterest, testSigner), false, true},
		"unsigned Interest": {unhex(interestA), false, false},
		"parameters only":   {unhex(fmt.Sprintf("05(07(02(%x)) 24())", sha256.Sum256(unhex("24()")))), false, false},
	} {
		p := mustDecode(t, &pool, c.wire)
		if p.VerifyDigest() != c.digest || p.VerifyEd25519(testPublic) != c.keyed || p.VerifyEd25519(other) || p.VerifyEd25519(nil) {
			t.Errorf("%s: wrong verdict", name)
		}
		for i := range c.wire {
			damaged := bytes.Clone(c.wire)
			damaged[i] ^= 0x80
			var q Packet
			if pool.Decode(damaged, &q) != nil || !q.VerifyDigest() && !q.VerifyEd25519(testPublic) {
				continue
			}
			// Only an Interest's flags and nonce lie outside its signature.
			if q.Kind == Data || !q.Name.Equal(p.Name) || !bytes.Equal(q.parameters.of(q.Wire), p.parameters.of(p.Wire)) {
				t.Errorf("%s: damage to byte %d went unseen", name, i)
			}
		}
	}
}

// VerifyDigest reports whether Data or a signed Interest bears a true SHA-256
// signature. Data made from fields does: the encoder gives it one. Only tests need to know.
func (m *Message) VerifyDigest() bool {
	if m.Wire == nil {
		return m.Kind == Data
	}
	signed, signature, ok := m.signature(signatureDigest)
	digest := sha256.Sum256(signed)
	return ok && bytes.Equal(signature, digest[:])
}
