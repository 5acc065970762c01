package main

import (
	"context"
	"fmt"
	"time"
)

const (
	cacheSlots  = 65535
	payloadSize = 1024
	window      = 64

	// ndnd's capacity is for each thread.
	ndndThreads = 2
	ndndConfig  = `core: {log_level: ERROR}
faces:
  udp: {enabled_unicast: false, enabled_multicast: false}
  tcp: {enabled: false}
  websocket: {enabled: false}
  http3: {enabled: false}
  unix: {enabled: true, socket_path: %q}
fw: {threads: %d}
tables:
  content_store: {capacity: %d}
  rib: {readvertise_nlsr: false}
`
	// NFD opens no face of a kind whose section is left out.
	nfdConfig = `log { default_level ERROR }
tables { cs_max_packets %d }
face_system { unix { path %q } }
authorizations { authorize { certfile any
  privileges { faces ""
    fib ""
    strategy-choice "" } } }
rib { localhost_security { trust-anchor { type any } } }
`
)

func (b *bench) forwarder(ctx context.Context) ([]row, error) {
	n := b.size(300_000, 5000)
	all, err := b.loadForwarders(ctx, n, window, func(hits, forwards, peak float64) sample {
		return sample{rate: hits, forwardRate: forwards, megabytes: peak}
	})
	if all == nil {
		return nil, err
	}
	return []row{
		all.row("Cache hits a second", rate, atLeast(6, "ndnd")),
		all.row("Interests forwarded a second", forwardRate, atLeast(4, "ndnd")),
		all.row("Peak memory over both, MB", megabytes, atMost(130, "")),
	}, nil
}

func (b *bench) latency(ctx context.Context) ([]row, error) {
	all, err := b.loadForwarders(ctx, b.size(10_000, 500), 1, func(hits, forwards, _ float64) sample {
		return sample{hitDelay: 1e6 / hits, missDelay: 1e6 / forwards}
	})
	if all == nil {
		return nil, err
	}
	return []row{
		all.row("Round trip of a lone hit, µs", hitDelay, atMost(1, "ndnd")),
		all.row("Round trip of a lone forwarded Interest, µs", missDelay, atMost(1, "ndnd")),
	}, nil
}

// loadForwarders gives each forwarder, new for each run, n hits and then n Interests to forward.
// Without ndnload it returns nothing.
func (b *bench) loadForwarders(ctx context.Context, n, inFlight int, describe func(hits, forwards, peak float64) sample) (records, error) {
	if b.ndnload == "" {
		fmt.Fprintln(b.progress, "  left out, for want of --ndnload")
		return nil, nil
	}
	var contenders []contender
	add := func(name string, start func(context.Context) (*process, error)) {
		contenders = append(contenders, contender{name, func() (sample, error) {
			forwarder, err := start(ctx)
			if err != nil {
				return nil, err
			}
			defer forwarder.stop()
			hits, err := b.load(ctx, "hit", n, inFlight, 0)
			if err != nil {
				return nil, err
			}
			forwards, err := b.load(ctx, "forward", n, inFlight, n)
			if err != nil {
				return nil, err
			}
			forwarder.stop()
			return describe(hits, forwards, forwarder.peakMegabytes()), nil
		}})
	}
	add("Freshet", b.startRouter)
	if b.ndnd != "" {
		add("ndnd", b.startNDNd)
	}
	if b.nfd != "" {
		add("NFD", b.startNFD)
	}
	return b.alternate(b.runs, contenders...)
}

// load returns the Interests answered a second, if the producer saw as many as it should.
func (b *bench) load(ctx context.Context, mode string, n, inFlight, produced int) (float64, error) {
	got, err := result[struct {
		Rate     float64 `json:"interests_per_s"`
		Produced int     `json:"reached_producer"`
	}](b.start(ctx, nil, b.ndnload, "-socket", b.socket(), "-mode", mode,
		"-n", fmt.Sprint(n), "-window", fmt.Sprint(inFlight), "-size", fmt.Sprint(payloadSize)))
	if err == nil && got.Produced != produced {
		err = fmt.Errorf("in mode %s, %d Interests reached the producer, not %d", mode, got.Produced, produced)
	}
	return got.Rate, err
}

func (b *bench) startRouter(ctx context.Context) (*process, error) {
	return b.listen(ctx, b.freshet, "router", "--listen", b.socketURI(), "--cache-size", fmt.Sprint(cacheSlots))
}

func (b *bench) startNDNd(ctx context.Context) (*process, error) {
	if err := b.write("ndnd.yml", fmt.Sprintf(ndndConfig, b.socket(), ndndThreads, cacheSlots/ndndThreads)); err != nil {
		return nil, err
	}
	return b.listen(ctx, b.ndnd, "fw", "run", "ndnd.yml")
}

func (b *bench) startNFD(ctx context.Context) (*process, error) {
	if err := b.write("nfd.conf", fmt.Sprintf(nfdConfig, cacheSlots, b.socket())); err != nil {
		return nil, err
	}
	p, err := b.listen(ctx, b.nfd, "--config", "nfd.conf")
	if err == nil {
		time.Sleep(time.Second) // its socket opens before its RIB takes registrations
	}
	return p, err
}
