package ndn

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"testing"
	"time"

	"pgregory.net/rapid"
)

type vector struct {
	name, wire string
	packet     Packet
}

// vectors are packets made from fields, and the bytes that the specifications call for.
func vectors(pool *Pool) []vector {
	a := MustParseName("/a")
	plain := pool.NewInterest(a, InterestOptions{})
	full := pool.NewInterest(a, InterestOptions{true, true, time.Second})
	full.Hint = MustParseName("/h")
	data := func(signed string) string {
		return fmt.Sprintf(" 06(%s 17(%x)) ", signed, sha256.Sum256(unhex(signed)))
	}
	empty, emptyWire := pool.NewData(a, DataOptions{}), data(nameA+"15() 16(1b(00))")
	return []vector{
		{"least Interest", "05 05 07 03 08 01 61", Packet{Message: plain}},
		{"full Interest", "05 1d 0703080161 2100 1200 1e050703080168 0a0401020304 0c0203e8 220140",
			Packet{Message: full, Nonce: 0x01020304, HasNonce: true, HopLimit: 64, HasHopLimit: true}},
		{"least Data", emptyWire, Packet{Message: empty}},
		{"head", data("07(08(61) 36(0100) 32(00)) 14(18(03) 19(01) 1a(32(00))) 15(" + zeros(300) + ") 16(1b(00))"),
			Packet{Message: pool.NewData(a.AppendHead(256), DataOptions{ContentNack, time.Millisecond, 300})}},
		{"token", "64 11 6206000000000102 5007 05050703080161", Packet{Message: plain, Token: NumberedToken(258)}},
		{"Nack", "64(fd0320(fd0321(96)) 50(" + interestA + "))", Packet{Message: plain, Nack: NackNoRoute}},
		{"Nack without a reason", "64(fd0320() 50(" + interestA + "))", Packet{Message: plain, Nack: NackUnspecified}},
		{"NoCache", "64(fd0334(fd0335(01)) 50(" + emptyWire + "))", Packet{Message: empty, NoCache: true}},
		{"Freshet header", "64(fd0398(01(06) 02(01) 03(03) 04(09) 05(00010000) 06(8101)) 50(" + interestA + "))",
			Packet{Message: plain, Header: Header{
				Promise: Subscribed, Op: OpRegister, Flags: FromRouter | Conditional, Hops: 9, Have: 65536, Detail: []byte{0x81, 1},
			}}},
		{"lane and trail", "64(fd0398(09(0000000000000102) 0a(0302013fc00000)) 50(" + interestA + "))",
			Packet{Message: plain, Header: Header{Lane: 0x102, Trail: Trail{Routers: 3, Caches: 2, Kept: true, Weight: 1.5}}}},
		{"Signal", "64(62(000000000001) fd0398(01(05)" + nameA + "))",
			Packet{Message: pool.NewSignal(a), Token: NumberedToken(1), Header: Header{Promise: Validated}}},
		{"Signal about the root", "64(fd0398(07()))", Packet{Message: pool.NewSignal(nil)}},
	}
}

func TestVectors(t *testing.T) {
	var pool Pool
	for _, v := range vectors(&pool) {
		t.Run(v.name, func(t *testing.T) {
			wire := unhex(v.wire)
			wantBytes(t, mustEncode(t, &v.packet), wire)
			decoded := mustDecode(t, &pool, wire)
			wantView(t, decoded, &v.packet)
			wantBytes(t, mustEncode(t, decoded), wire)

			var p Packet
			buffer := make([]byte, 0, MaxPacketSize)
			wantNoAllocations(t, "the codec", func() {
				_, spelled := AppendPacket(buffer, &v.packet)
				_, copied := AppendPacket(buffer, decoded)
				if spelled != nil || copied != nil || pool.Decode(wire, &p) != nil {
					t.Fatal("refused")
				}
				p.Release()
			})
		})
	}
}

func TestDecodeTolerates(t *testing.T) {
	link := func(headers string) string { return "64(" + headers + " 50(" + interestA + "))" }
	for _, c := range []struct {
		name, wire string
		holds      func(*Packet) bool
	}{
		{"unknown element", "05(" + nameA + "80(ff) 12())", func(p *Packet) bool { return p.MustBeFresh }},
		{"second HopLimit", "05(" + nameA + "22(01) 22(02))", func(p *Packet) bool { return p.HopLimit == 1 }},
		{"zero lifetime", "05(" + nameA + "0c(00))", func(p *Packet) bool { return p.Lifetime == 0 }},
		{"huge lifetime", "05(" + nameA + "0c(ffffffffffffffff))", func(p *Packet) bool { return p.Lifetime == MaxPeriod }},
		{"huge freshness", "06(" + nameA + "14(19(0000100000000000) 80())" + unsigned + "80())", func(p *Packet) bool { return p.Freshness == MaxPeriod }},
		{"two hints", "05(" + nameA + "1e(07(08(68)) 80() 07(08(69))))", func(p *Packet) bool { return p.Hint.String() == "/h" }},
		{"parameters", "05(07(02(" + zeros(32) + ")) 24(7879) 22(01))", func(p *Packet) bool { return string(p.Parameters()) == "xy" && !p.HasHopLimit }},
		{"largest packet", "06(" + nameA + "15(" + zeros(8780) + ")" + unsigned + ")", func(p *Packet) bool { return len(p.Wire) == MaxPacketSize }},
		{"lone fragment", link("51(" + zeros(8) + ") 52(00) 53(01)"), func(p *Packet) bool { return p.Kind == Interest }},
		{"stock headers", link("fd0340(01) fd0344(01) fd0344(02) fd03bc()"), func(p *Packet) bool { return p.Kind == Interest }},
		{"unknown reason", link("fd0320(fd0321(07))"), func(p *Packet) bool { return p.Nack == NackUnspecified }},
		{"newer members", link("fd0398(04(02) 63(ffffff) fd0101()) fd039c(01(01))"), func(p *Packet) bool { return p.Hops == 2 && p.Promise == Plain }},
		{"newer values", link("fd0398(01(63) 02(0101) 03(00018001))"), func(p *Packet) bool { return p.Promise == 99 && p.Op == 255 && p.Flags == 0x8001 }},
	} {
		t.Run(c.name, func(t *testing.T) {
			if p := mustDecode(t, new(Pool), unhex(c.wire)); !c.holds(p) {
				t.Errorf("got %s", view(p))
			}
		})
	}
}

var refusals = []struct {
	name, wire string
	want       error
}{
	{"nothing", "", errElement},
	{"cut short", "05 05 07 03 08 01", errElement},
	{"long length", "05 fd0005 0703080161", errElement},
	{"long type", "fd0005(" + nameA + ")", errElement},
	{"huge length", "05 ff ffffffffffffffff", errElement},
	{"trailing byte", interestA + "00", errTrailing},
	{"other type", "09(" + nameA + ")", errPacketType},
	{"too large", "06(" + nameA + "15(" + zeros(8781) + ")" + unsigned + ")", ErrTooLarge},

	{"no name", "05()", errNoName},
	{"name not first", "05(12()" + nameA + ")", errNoName},
	{"empty name", "05(07())", errNoName},
	{"component cut short", "05(07(08 02 61))", errElement},
	{"component type 0", "05(07(00()))", errComponent},
	{"component type 65536", "05(07(fe00010000()))", errComponent},
	{"short implicit digest", "05(07(01(00)))", errDigestSize},
	{"long parameters digest", "05(07(02(" + zeros(33) + ")) 24())", errDigestSize},

	{"Interest field cut short", "05(" + nameA + "0a)", errElement},
	{"unknown odd type", "05(" + nameA + "81())", errCritical},
	{"unknown low type", "05(" + nameA + "10())", errCritical},
	{"type past 32 bits", "05(" + nameA + "ff0000000100000000())", errCritical},
	{"second name", "05(" + nameA + nameA + ")", errCritical},
	{"flags misordered", "05(" + nameA + "12() 21())", errCritical},
	{"second nonce", "05(" + nameA + "0a(00000000) 0a(00000000))", errCritical},
	{"CanBePrefix with a value", "05(" + nameA + "21(01))", errValue},
	{"MustBeFresh with a value", "05(" + nameA + "12(01))", errValue},
	{"short nonce", "05(" + nameA + "0a(000000))", errValue},
	{"three-byte lifetime", "05(" + nameA + "0c(000000))", errValue},
	{"empty HopLimit", "05(" + nameA + "22())", errValue},
	{"hint cut short", "05(" + nameA + "1e(07))", errElement},
	{"hint with a bad name", "05(" + nameA + "1e(07(00())))", errComponent},
	{"hint with a delegation", "05(" + nameA + "1e(1f()))", errCritical},
	{"parameters alone", "05(" + nameA + "24())", errParameters},
	{"digest alone", "05(07(02(" + zeros(32) + ")))", errParameters},
	{"two digests", "05(07(02(" + zeros(32) + ") 02(" + zeros(32) + ")) 24())", errParameters},

	{"Data field cut short", "06(" + nameA + "15)", errElement},
	{"no signature", "06(" + nameA + "15())", errSignature},
	{"no SignatureInfo", "06(" + nameA + "17())", errSignature},
	{"no SignatureValue", "06(" + nameA + "16(1b(00)))", errSignature},
	{"no SignatureType", "06(" + nameA + "16() 17())", errSignature},
	{"content before MetaInfo", "06(" + nameA + "15() 14()" + unsigned + ")", errCritical},
	{"MetaInfo cut short", "06(" + nameA + "14(18)" + unsigned + ")", errElement},
	{"MetaInfo misordered", "06(" + nameA + "14(19(00) 18(00))" + unsigned + ")", errCritical},
	{"empty ContentType", "06(" + nameA + "14(18())" + unsigned + ")", errValue},
	{"empty freshness", "06(" + nameA + "14(19())" + unsigned + ")", errValue},
	{"empty FinalBlockId", "06(" + nameA + "14(1a())" + unsigned + ")", errValue},
	{"two final blocks", "06(" + nameA + "14(1a(08() 08()))" + unsigned + ")", errValue},
	{"bad final block", "06(" + nameA + "14(1a(00()))" + unsigned + ")", errComponent},

	{"idle", "64()", ErrIdle},
	{"idle with headers", "64(62(01) fd0398(01(01)))", ErrIdle},
	{"fragment", "64(51(" + zeros(8) + ") 53(02) 50(05))", ErrFragment},
	{"fragment without sequence", "64(53(02) 50(05))", errFragments},
	{"index past count", "64(52(01) 50(" + interestA + "))", errFragments},
	{"too many fragments", "64(51(" + zeros(8) + ") 53(0191) 50(05))", errFragments},
	{"empty count", "64(53() 50(05))", errFragments},
	{"link trailing byte", "64() 00", errTrailing},
	{"header cut short", "64(62)", errElement},
	{"empty Fragment", "64(50())", errElement},
	{"nested LpPacket", "64(50(64()))", errPacketType},
	{"header after Fragment", "64(50(" + interestA + ") 62(01))", errLinkHeader},
	{"headers misordered", "64(fd0340(01) 62(01) 50(" + interestA + "))", errLinkHeader},
	{"header repeated", "64(62(01) 62(01) 50(" + interestA + "))", errLinkHeader},
	{"unknown header", "64(fd0399() 50(" + interestA + "))", errLinkHeader},
	{"header past the ignorable block", "64(fd03c0() 50(" + interestA + "))", errLinkHeader},
	{"empty token", "64(62() 50(" + interestA + "))", errValue},
	{"long token", "64(62(" + zeros(33) + ") 50(" + interestA + "))", errValue},
	{"empty reason", "64(fd0320(fd0321()) 50(" + interestA + "))", errValue},
	{"Nack of Data", "64(fd0320() 50(" + dataA + "))", errLinkKind},
	{"NoCache on an Interest", "64(fd0334(fd0335(01)) 50(" + interestA + "))", errLinkKind},
	{"unknown cache policy", "64(fd0334(fd0335(02)) 50(" + dataA + "))", errLinkHeader},
	{"member cut short", "64(fd0398(01))", errElement},
	{"members misordered", "64(fd0398(02(01) 01(01)))", errLinkHeader},
	{"empty member", "64(fd0398(01()))", errValue},
	{"long face list", "64(fd0398(06(" + zeros(MaxDetailSize+1) + ")))", errDetail},
	{"Signal with a bad name", "64(fd0398(07(00())))", errComponent},
}

func TestDecodeRefuses(t *testing.T) {
	for _, c := range refusals {
		t.Run(c.name, func(t *testing.T) {
			var pool Pool
			var p Packet
			var err error
			wire := unhex(c.wire)
			wantNoAllocations(t, "a refusal", func() { err = pool.Decode(wire, &p) })
			if !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
			if pool.Live() != 0 || p.Message != nil || !p.Token.IsZero() {
				t.Errorf("%d messages live, packet %+v", pool.Live(), p)
			}
		})
	}
}

func TestPatchingKeepsEverythingElse(t *testing.T) {
	name := " 07(02(" + zeros(32) + ")) "
	for _, c := range []struct{ name, before, after string }{
		{"in place", nameA + "80() 0a(00000000) 82() 22(09) 84()", nameA + "80() 0a(01020304) 82() 22(07) 84()"},
		{"around the lifetime", nameA + "12() 0c(01) 80()", nameA + "12() 0a(01020304) 0c(01) 22(07) 80()"},
		{"before the parameters", name + "24(78) 2c(1b(00)) 2e(ff)", name + "0a(01020304) 22(07) 24(78) 2c(1b(00)) 2e(ff)"},
		{"into a longer length", nameA + "80(" + zeros(245) + ")", nameA + "0a(01020304) 22(07) 80(" + zeros(245) + ")"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := mustDecode(t, new(Pool), unhex("05("+c.before+")"))
			p.Nonce, p.HasNonce, p.HopLimit, p.HasHopLimit = 0x01020304, true, 7, true
			wantBytes(t, mustEncode(t, p), unhex("05("+c.after+")"))
			wantBytes(t, p.Wire, unhex("05("+c.before+")"))
		})
	}
}

func TestAppendPacketRefuses(t *testing.T) {
	var pool Pool
	a := MustParseName("/a")
	largest := mustDecode(t, &pool, unhex("05("+nameA+"80("+zeros(8787)+"))"))
	if got := len(mustEncode(t, largest)); got != MaxPacketSize {
		t.Fatalf("the largest Interest has %d bytes", got)
	}
	for name, c := range map[string]struct {
		packet Packet
		want   error
	}{
		"no room for a nonce": {Packet{Message: largest.Message, HasNonce: true}, ErrTooLarge},
		"no room for a token": {Packet{Message: largest.Message, Token: NumberedToken(1)}, ErrTooLarge},
		"huge content":        {Packet{Message: pool.NewData(a, DataOptions{Size: 1 << 30})}, ErrTooLarge},
		"long face list":      {Packet{Message: pool.NewSignal(a), Header: Header{Detail: make([]byte, MaxDetailSize+1)}}, errDetail},
		"empty name":          {Packet{Message: pool.NewInterest(nil, InterestOptions{})}, errNoName},
		"digest alone":        {Packet{Message: pool.NewInterest(unhex("02("+zeros(32)+")"), InterestOptions{})}, errParameters},
	} {
		if dst, err := AppendPacket([]byte("kept"), &c.packet); !errors.Is(err, c.want) || string(dst) != "kept" {
			t.Errorf("%s: got %q, %v; want %v", name, dst, err, c.want)
		}
	}
}

// docs/wire.md promises this much room for a name.
func TestLargestContentLeavesRoomForAName(t *testing.T) {
	var pool Pool
	name := Name(nil).Append(ComponentGeneric, make([]byte, 900-4))
	signer := NewEd25519Signer(Name(nil).Append(ComponentGeneric, make([]byte, 100-2)), testKey)
	final := NumberComponent(ComponentSegment, 1<<40)
	fields := DataFields{Name: name, ContentType: ContentNack, Freshness: MaxPeriod, FinalBlock: &final, Content: make([]byte, MaxContentSize)}
	p := mustDecode(t, &pool, AppendData(nil, fields, signer))
	p.Token, p.NoCache = tokenOf(make([]byte, MaxTokenSize)), true
	p.Header = Header{
		Promise: Subscribed, Op: OpPush, Flags: 0xffff, Hops: 1, Have: 1 << 40, Detail: make([]byte, MaxDetailSize),
		Lane: 1 << 63, Trail: Trail{Routers: 1},
	}
	wantView(t, mustDecode(t, &pool, mustEncode(t, p)), p)
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var pool Pool
		made := drawPacket(t, &pool)
		// Dirty room shows any byte that the encoder fails to write.
		dirty := make([]byte, MaxPacketSize+1)
		for i := range dirty {
			dirty[i] = 0xaa
		}
		frame, err := AppendPacket(dirty[:1], made)
		if err != nil {
			t.Fatal(err)
		}
		wantBytes(t, frame, append([]byte{0xaa}, mustEncode(t, made)...))

		decoded := mustDecode(t, &pool, frame[1:])
		wantView(t, decoded, made)
		if made.Kind == Data && (!decoded.VerifyDigest() || made.Digest() != sha256.Sum256(decoded.Wire) || made.Digest() != decoded.Digest()) {
			t.Fatal("wrong signature or implicit digest")
		}
		if made.Kind == Interest {
			drawHopFields(t, made)
			patched := *made
			patched.Message = decoded.Message
			wantBytes(t, mustEncode(t, &patched), mustEncode(t, made))
		}
	})
}

func TestMessageIsSafeFromItsFrameAndFromAppends(t *testing.T) {
	wire := AppendData(nil, DataFields{Name: MustParseName("/a/v=1/seg=0"), Content: []byte("x")}, DigestSigner{})
	frame := append([]byte(nil), wire...)
	p := mustDecode(t, new(Pool), frame)
	clear(frame)
	_, _, _ = p.Subject.AppendHead(2), p.Name.AppendHead(2), append(p.Content, 1)
	wantBytes(t, p.Wire, wire)
}

func FuzzDecode(f *testing.F) {
	for _, v := range vectors(new(Pool)) {
		f.Add(unhex(v.wire))
	}
	for _, c := range refusals {
		f.Add(unhex(c.wire))
	}
	f.Add(AppendSignedInterest(nil, InterestFields{Name: MustParseName("/a")}, DigestSigner{}))
	f.Fuzz(func(t *testing.T, frame []byte) {
		var pool Pool
		var p Packet
		if err := pool.Decode(frame, &p); err != nil {
			if pool.Live() != 0 {
				t.Fatal("leaked a message")
			}
			return
		}
		if size, err := FrameSize(frame); size != len(frame) || err != nil {
			t.Fatalf("FrameSize = %d, %v", size, err)
		}
		encoded := mustEncode(t, &p)
		again := mustDecode(t, &pool, encoded)
		wantView(t, again, &p)
		wantBytes(t, again.Wire, p.Wire)
		wantBytes(t, mustEncode(t, again), encoded)

		if p.Kind == Interest && len(encoded) < MaxPacketSize-20 {
			p.Nonce, p.HasNonce, p.HopLimit, p.HasHopLimit = 1, true, 2, true
			patched := mustDecode(t, &pool, mustEncode(t, &p))
			wantView(t, patched, &p)
			again = patched
		}
		if again.VerifyDigest() != p.VerifyDigest() {
			t.Fatal("forwarding changed the signature's verdict")
		}
	})
}

func benchmarkPackets(pool *Pool) []vector {
	name := MustParseName("/example/news/article/1234")
	interest := pool.NewInterest(name, InterestOptions{true, true, time.Second})
	data := pool.NewData(name.AppendHead(77), DataOptions{Freshness: time.Millisecond, Size: 1024})
	return []vector{
		{name: "BareInterest", packet: Packet{Message: interest, HasNonce: true}},
		{name: "LinkInterest", packet: Packet{Message: interest, HasNonce: true, Token: NumberedToken(1), Header: Header{Flags: FromRouter}}},
		{name: "LinkData1K", packet: Packet{Message: data, Token: NumberedToken(1), Header: Header{Promise: Subscribed, Hops: 2}}},
	}
}

func BenchmarkDecode(b *testing.B) {
	var pool Pool
	for _, v := range benchmarkPackets(&pool) {
		b.Run(v.name, func(b *testing.B) {
			frame := mustEncode(b, &v.packet)
			var p Packet
			b.ReportAllocs()
			for b.Loop() {
				if err := pool.Decode(frame, &p); err != nil {
					b.Fatal(err)
				}
				p.Release()
			}
		})
	}
}

func BenchmarkAppendPacket(b *testing.B) {
	var pool Pool
	for _, v := range benchmarkPackets(&pool) {
		b.Run(v.name, func(b *testing.B) {
			p := mustDecode(b, &pool, mustEncode(b, &v.packet))
			buffer := make([]byte, 0, MaxPacketSize)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := AppendPacket(buffer, p); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
