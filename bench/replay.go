package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
)

const (
	traceFile    = "zipf.oracleGeneral.bin"
	traceObjects = 1_000_000
	// traceZipf is just above 1, the least that the standard library draws.
	traceZipf   = 1.01
	replaySlots = "5000"
)

var cachesimResult = regexp.MustCompile(`\d+ req, miss ratio [\d.]+, throughput [\d.]+`)

func (b *bench) replay(ctx context.Context) ([]row, error) {
	n := b.size(10_000_000, 200_000)
	path := filepath.Join(b.scratch, traceFile)
	if err := writeTrace(path, n); err != nil {
		return nil, err
	}
	defer os.Remove(path)
	contenders := []contender{{"Freshet", func() (sample, error) {
		p := b.start(ctx, nil, b.freshet, "replay", traceFile, "--size", replaySlots, "--replacement", "lru", "--json")
		got, err := onlyRow[replayed](p)
		if err != nil {
			return nil, err
		}
		return got.sample(p, n)
	}}}
	if b.cachesim != "" {
		contenders = append(contenders, contender{"libCacheSim", func() (sample, error) { return b.runCachesim(ctx, n) }})
	}
	all, err := b.alternate(b.runs, contenders...)
	if err != nil {
		return nil, err
	}
	rows := []row{all.row("Requests replayed a second: LRU, 5,000 slots", rate, atLeast(1.5, "libCacheSim"))}
	if b.cachesim != "" {
		rows = append(rows, all.row("The same, leaving out libCacheSim's start-up", loopRate, atLeast(1.5, "libCacheSim")))
	}
	return rows, all.agree(0.0001) // cachesim prints four decimals
}

type replayed struct {
	Requests  int     `json:"requests"`
	MissRatio float64 `json:"miss_ratio"`
}

func (r replayed) sample(p *process, n int) (sample, error) {
	if r.Requests != n {
		return nil, fmt.Errorf("it replayed %d of %d requests", r.Requests, n)
	}
	whole := float64(n) / p.elapsed.Seconds()
	return sample{rate: whole, loopRate: whole, hitRatio: 1 - r.MissRatio}, nil
}

func (b *bench) runCachesim(ctx context.Context, n int) (sample, error) {
	p := b.start(ctx, nil, b.cachesim, traceFile, "oracleGeneral", "lru", replaySlots, "--ignore-obj-size", "1")
	if err := p.wait(); err != nil {
		return nil, err
	}
	var got replayed
	var millions float64
	line := cachesimResult.FindString(p.stdout.String())
	if _, err := fmt.Sscanf(line, "%d req, miss ratio %f, throughput %f", &got.Requests, &got.MissRatio, &millions); err != nil {
		return nil, fmt.Errorf("no miss ratio in %q", p.stdout.String())
	}
	s, err := got.sample(p, n)
	if err == nil {
		s[loopRate] = millions * 1e6
	}
	return s, err
}

// writeTrace writes n oracleGeneral records, the same each time. None tells of its next access, which LRU ignores.
func writeTrace(path string, n int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	const perSecond, never = 10_000, math.MaxUint64
	out := bufio.NewWriterSize(file, 1<<16)
	ranks := rand.NewZipf(rand.New(rand.NewPCG(1, 1)), traceZipf, 1, traceObjects-1)
	for i := range n {
		record := binary.LittleEndian.AppendUint32(out.AvailableBuffer(), uint32(i/perSecond))
		record = binary.LittleEndian.AppendUint64(record, ranks.Uint64()+1)
		record = binary.LittleEndian.AppendUint32(record, payloadSize)
		_, _ = out.Write(binary.LittleEndian.AppendUint64(record, never)) // Flush reports it
	}
	// Syncing keeps the disk's work out of the timed runs.
	return errors.Join(out.Flush(), file.Sync(), file.Close())
}
