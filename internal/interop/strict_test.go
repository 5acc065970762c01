//go:build unix

package interop

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

type fault struct {
	name   string
	inject func(t *testing.T)
}

// faultsOf has each process killed and paused both for less than a lease, so that
// its neighbours' leases outlast the fault, and for more.
func faultsOf(c *cluster) []fault {
	var faults []fault
	for _, p := range append(c.routers[:], c.origin) {
		for _, outage := range []time.Duration{rand.N(lease / 4), 2*lease + rand.N(lease)} {
			faults = append(faults, fault{"killing " + p.name + " for " + outage.String(), func(t *testing.T) {
				p.kill(t)
				time.Sleep(outage)
				p.start(t)
			}}, fault{"pausing " + p.name + " for " + outage.String(), func(t *testing.T) {
				p.pause(t)
				time.Sleep(outage)
				p.resume(t)
			}})
		}
	}
	faults = append(faults, fault{"restarting the origin while the middle router is paused", func(t *testing.T) {
		c.routers[1].pause(t)
		time.Sleep(lease / 3) // for a write to be stored, and wait for the lease
		c.origin.kill(t)
		c.origin.start(t)
		time.Sleep(6 * lease) // beyond the readers' timeout
		c.routers[1].resume(t)
	}}, fault{"killing the origin with writes under way", func(t *testing.T) {
		c.origin.pause(t)
		time.Sleep(4 * writePause)
		c.origin.kill(t)
		c.origin.start(t)
	}})
	rand.Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
	return faults
}

func TestStrictIsLinearizableWhileProcessesDieAndPause(t *testing.T) {
	c := startCluster(t, "strict")
	tr := startTraffic(t, c)
	tr.awaitHealth("the start")
	healthy := tr.now()
	for _, f := range faultsOf(c) {
		t.Logf("%v: %s", tr.now().Round(time.Millisecond), f.name)
		f.inject(t)
		tr.awaitHealth(f.name)
	}
	finished := tr.now()
	history := tr.stop()

	for object := range objects {
		if verdict := judge(history, object); verdict != porcupine.Ok {
			t.Errorf("Porcupine's verdict on %s: %s", objectName(object), verdict)
		}
	}

	// A history that is idle, uncached or untroubled would be linearizable too.
	reads := count(history, func(op operation) bool { return !op.isWrite && !op.failed })
	troubled := func(op operation) bool { return op.failed && op.begin > healthy && op.end < finished }
	for _, c := range []struct {
		what  string
		least int
		match func(operation) bool
	}{
		{"reads", 2500, func(op operation) bool { return !op.isWrite && !op.failed }},
		{"cache hits", reads / 3, func(op operation) bool { return op.cached }},
		{"reads of nothing", 10, func(op operation) bool { return !op.isWrite && !op.failed && op.value == absent }},
		{"writes", 150, func(op operation) bool { return op.isWrite && !op.failed }},
		{"deletions", 10, func(op operation) bool { return op.isWrite && !op.failed && op.value == absent }},
		{"writes that waited for a lease", 1, func(op operation) bool { return op.isWrite && !op.failed && op.end-op.begin > lease/2 }},
		{"failed reads", 1, func(op operation) bool { return !op.isWrite && troubled(op) }},
		{"writes of unknown outcome", 1, func(op operation) bool { return op.isWrite && troubled(op) }},
	} {
		n := count(history, c.match)
		if t.Logf("%s: %d", c.what, n); n < c.least {
			t.Errorf("want at least %d %s", c.least, c.what)
		}
	}
}

// This is the control: the same traffic and judge, with caches that hear of no write.
func TestTheJudgeRefusesTheHistoryOfATimerScheme(t *testing.T) {
	tr := startTraffic(t, startCluster(t, "ttl"))
	for range 3 {
		tr.awaitHealth("the start")
	}
	history := tr.stop()
	for object := range objects {
		if judge(history, object) == porcupine.Illegal {
			return
		}
	}
	t.Errorf("Porcupine found nothing wrong in %d operations", len(history))
}
