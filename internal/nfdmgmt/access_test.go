package nfdmgmt

import (
	"bytes"
	"crypto/ed25519"
	"slices"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func newOwner(prefix string, seed byte) (ndn.Owner, ndn.Signer) {
	key := ed25519.NewKeyFromSeed(bytes.Repeat([]byte{seed}, ed25519.SeedSize))
	return ndn.Owner{Prefix: name(prefix), Key: key.Public().(ed25519.PublicKey)}, ndn.NewEd25519Signer(name("/KEY"), key)
}

func TestWhoMayRegister(t *testing.T) {
	news, newsKey := newOwner("/org/bbc/news", 1)
	shop, shopKey := newOwner("/org/shop", 2)
	for i, c := range []struct {
		open   bool
		face   ndn.FaceID
		signer ndn.Signer
		prefix string
		target uint64
		want   uint64
	}{
		{false, app, nil, "/other", 0, 200},
		{false, app, nil, "/org/bbc/newsletter", 2, 200},
		{false, remote, nil, "/other", 0, 403},
		{false, remote, newsKey, "/other", 0, 403},
		{true, remote, nil, "/other", 0, 200},
		{true, remote, nil, "/other", 1, 403},
		{false, app, newsKey, "/org/bbc/news", 0, 200},
		{false, remote, newsKey, "/org/bbc/news/uk", 3, 200},
		{false, app, newsKey, "/org/bbc/news", 2, 403},
		{false, app, nil, "/org/bbc/news", 0, 403},
		{false, app, nil, "/org/bbc/news", 2, 403},
		{true, remote, nil, "/org/bbc/news/uk", 0, 403},
		{true, app, shopKey, "/org/bbc/news", 0, 403},
		{false, app, nil, "/org/bbc", 0, 403},
		{false, app, newsKey, "/org/bbc", 0, 200},
		{false, remote, newsKey, "/org/bbc", 0, 403},
		{true, remote, newsKey, "/org/bbc", 0, 200},
		{false, app, newsKey, "/org", 0, 403},
	} {
		f := newFixture(t, Access{c.open, ndn.Trust{news, shop}})
		for _, command := range []string{"rib/register", "rib/unregister"} {
			got := f.signed(c.face, c.signer, command, Parameters{Name: name(c.prefix), FaceID: &c.target})
			if got.Status != c.want || (f.routes() != "[]") != (c.want == 200 && command == "rib/register") {
				t.Errorf("case %d, %s: %d %s and routes %s, want %d", i, command, got.Status, got.Text, f.routes(), c.want)
			}
		}
		if n := f.Counters(); (n.Unauthorized+n.Forged == 2) != (c.want == 403) {
			t.Errorf("case %d: counted %+v", i, n)
		}
	}
}

func TestRemoteFacesMayOnlyRegister(t *testing.T) {
	f := newFixture(t, Access{RemoteRegistration: true})
	for _, command := range []string{"cs/erase", "faces/destroy", "faces/list", "strategy-choice/unset"} {
		if got := f.command(remote, command, Parameters{Name: name("/a"), FaceID: number(1)}); got.Status != 403 {
			t.Errorf("%s: status %d", command, got.Status)
		}
	}
}

func TestForgedAlteredAndReplayedRegistrationsAreRefusedAndCounted(t *testing.T) {
	owner, key := newOwner("/news", 1)
	_, otherKey := newOwner("/news", 2)
	f := newFixture(t, Access{Trust: ndn.Trust{owner}})
	sign := func(signer ndn.Signer, nonce string, at time.Time) []byte {
		command := name("/localhop/nfd/rib/register").Append(ndn.ComponentGeneric, Parameters{Name: name("/news/uk")}.Append(nil))
		return ndn.AppendSignedInterest(nil, ndn.InterestFields{Name: command, SignatureNonce: []byte(nonce), SignatureTime: at}, signer)
	}
	send := func(face ndn.FaceID, wire []byte) uint64 {
		var p ndn.Packet
		f.check(f.pool.Decode(wire, &p))
		return f.send(face, &p).Status
	}
	now := time.Now()
	genuine := sign(key, "once", now)
	if status := send(app, genuine); status != 200 {
		t.Fatalf("the owner's command got %d", status)
	}
	// A new time and nonce, ahead of the parameters, where the signature does not reach.
	_, elements, _, _ := ndn.ReadElement(genuine)
	_, _, afterName, _ := ndn.ReadElement(elements)
	fresh := ndn.AppendElement(nil, ndn.TypeInterestSignatureInfo, record(nil).text(ndn.TypeSignatureNonce, "new").number(ndn.TypeSignatureTime, uint64(now.UnixMilli())))
	restamped := ndn.AppendElement(nil, ndn.TypeInterest, slices.Concat(elements[:len(elements)-len(afterName)], fresh, afterName))

	forged, replayed := &f.counters.Forged, &f.counters.Replayed
	for what, c := range map[string]struct {
		wire    []byte
		counter *uint64
	}{
		"a digest":           {sign(ndn.DigestSigner{}, "a", now), forged},
		"another key":        {sign(otherKey, "b", now), forged},
		"an altered prefix":  {bytes.Replace(sign(key, "c", now), []byte("\x02uk"), []byte("\x02us"), 1), forged},
		"an altered nonce":   {bytes.Replace(genuine, []byte("once"), []byte("anew"), 1), forged},
		"a copy":             {genuine, replayed},
		"a restamped copy":   {restamped, replayed},
		"a used nonce":       {sign(key, "once", now.Add(time.Second)), replayed},
		"no nonce":           {sign(key, "", now), replayed},
		"no time":            {sign(key, "d", time.Time{}), replayed},
		"the future":         {sign(key, "e", now.Add(2*MaxClockSkew)), replayed},
		"before the restart": {sign(key, "f", f.started.Add(-time.Second)), replayed},
	} {
		before := *c.counter
		if status := send(remote, c.wire); status != 403 || *c.counter != before+1 || f.routes() != "[{/news/uk [{1 0}] false}]" {
			t.Errorf("%s: status %d, counters %+v, routes %s", what, status, f.counters, f.routes())
		}
	}
	if f.skew = 2 * MaxClockSkew; send(remote, sign(key, "g", now)) != 403 {
		t.Error("a command that was held back is taken")
	}

	f.skew = 0
	for range maxFailures {
		send(remote, genuine)
	}
	if valid := sign(key, "h", now); send(remote, valid) != 403 || send(otherApp, valid) != 200 {
		t.Error("failures should stop the checks of their own face only")
	}
	if f.now += time.Second; send(remote, sign(key, "i", now)) != 200 {
		t.Error("the face is still refused a second later")
	}
}

func TestAnOvertakenCommandIsRefused(t *testing.T) {
	var seen stamps
	if !seen.admit(stamp{5, "a"}) || seen.admit(stamp{4, "b"}) || !seen.admit(stamp{5, "c"}) {
		t.Error("only the command of an earlier time should be refused")
	}
}

func TestAForgottenNonceIsRefusedByItsTime(t *testing.T) {
	var seen stamps
	nth := func(i int) stamp { return stamp{uint64(i / 2), string(rune(i))} }
	for round, want := range []bool{true, false} {
		for i := range 2 * rememberedNonces {
			if seen.admit(nth(i)) != want || len(seen.latest) > rememberedNonces {
				t.Fatalf("round %d, command %d, with %d remembered", round, i, len(seen.latest))
			}
		}
	}
}
