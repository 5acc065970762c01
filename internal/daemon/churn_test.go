package daemon

import (
	"net"
	"runtime"
	"strings"
	"testing"
)

func TestMemoryIsLevelOverTenThousandConnections(t *testing.T) {
	r := startRouter(t, RouterConfig{})
	encoder, visits := dial(t, appSocket(r)), 0
	heapAfter := func(more int) int64 {
		for range more {
			conn, err := net.Dial("unix", strings.TrimPrefix(appSocket(r), "unix://"))
			must(t, err)
			_, err = conn.Write(encoder.interest(object(visits % 10)))
			must(t, err)
			_, err = conn.Read(make([]byte, 1)) // a Nack, as there is no route
			must(t, err)
			must(t, conn.Close())
			visits++
		}
		eventually(t, "the faces to close", func() bool { return r.Counters().FacesClosed == uint64(visits) })
		// The second collection empties the pools.
		runtime.GC()
		runtime.GC()
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		return int64(memory.HeapAlloc)
	}
	const connections, bytesEach = 10_000, 50
	settled := heapAfter(500)
	grown := heapAfter(connections) - settled
	if t.Logf("the heap grew by %d bytes", grown); grown > connections*bytesEach {
		t.Errorf("want at most %d bytes for each connection", bytesEach)
	}
}
