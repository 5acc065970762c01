package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/freshet-ndn/freshet/internal/experiment"
	"github.com/freshet-ndn/freshet/internal/metrics"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/replay"
	"github.com/freshet-ndn/freshet/internal/scenario"
	"github.com/freshet-ndn/freshet/internal/trace"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const (
	maxReplayBytes  = 1 << 50
	maxReplayWarmup = 10 * 365 * 24 * time.Hour
)

type replayFlags struct {
	trace           traceFlags
	sizes, policies []string
	warmup, writes  string
	seed            uint64
	jobs            jobsFlag
	formatFlags
}

func newReplayCommand() *cobra.Command {
	var f replayFlags
	cmd := &cobra.Command{
		Use:   "replay TRACE --size N[,N]",
		Short: "Run a trace through one cache, for each size and policy",
		Long: "Run a trace through one cache, for each size and policy, with the routers' own code.\n" +
			"TRACE is a file, or - for standard input: a key a line, CSV, Twitter's cache format or\n" +
			"oracleGeneral; plain, gzip or zstd. Writes and deletes are updates, not requests.",
		Example: "  freshet replay trace.csv.zst --size 1000,5000 --replacement lru,arc\n" +
			"  freshet replay trace.csv --size 64MiB,1GiB --key-column url --warmup 1h\n" +
			"  cut -d' ' -f7 access.log | freshet replay - --size 1000 --replacement all --json",
		Args: cobra.ExactArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&f.sizes, "size", nil, "cache `SIZES`, in objects (1000) or bytes (64MiB)")
	flags.StringSliceVar(&f.policies, "replacement", replacement.Names()[:1], "`POLICIES`: all, or some of "+strings.Join(replacement.ReplayNames(), ", "))
	flags.StringVar(&f.warmup, "warmup", "0", "leave the first `N` requests, or a time such as 1h, uncounted")
	flags.StringVar(&f.writes, "writes", "invalidate", "what a write does to a cached copy, by `NAME`: invalidate or renew")
	f.trace.register(flags)
	flags.Uint64Var(&f.seed, "seed", 1, "seed the policies' random choices with `N`")
	f.jobs.register(cmd, "run at most `N` caches at a time")
	f.registerFormats(cmd)
	return cmd
}

func (f *replayFlags) run(cmd *cobra.Command, args []string) error {
	config, err := f.config()
	if err != nil {
		return usageError{err}
	}
	reader, err := f.trace.open(cmd, args[0], config.Warmup.Time > 0)
	if err != nil {
		return usageError{withTraceHint(err)}
	}
	defer reader.Close()
	bar := newProgressBar(cmd.ErrOrStderr(), cmd.Name(), -1)
	config.Progress = bar.advance
	result, err := replay.Run(cmd.Context(), reader, config)
	bar.erase()
	if cmd.Context().Err() != nil {
		return cmd.Context().Err()
	} else if err != nil {
		return usageError{withTraceHint(err)}
	}
	printNotes(cmd, replayNotes(reader, result))
	return f.writeSheet(cmd.OutOrStdout(), replaySheet(config.Caches, result))
}

func (f *replayFlags) config() (config replay.Config, err error) {
	config = replay.Config{Seed: f.seed, Jobs: int(f.jobs), Renew: strings.EqualFold(f.writes, "renew")}
	if err := cmp.Or(f.checkFormats(), f.jobs.check()); err != nil {
		return config, err
	}
	switch {
	case !config.Renew && !strings.EqualFold(f.writes, "invalidate"):
		return config, fmt.Errorf("--writes is %q; choose invalidate or renew", f.writes)
	case len(f.sizes) == 0:
		return config, errors.New("give the cache's size, as in --size 1000,5000 or --size 64MiB")
	}
	if config.Warmup.Requests, err = yamlfile.Whole[int64](0, math.MaxInt64)(f.warmup); err != nil {
		if config.Warmup.Time, err = yamlfile.Duration(0, maxReplayWarmup)(f.warmup); err != nil {
			return config, fmt.Errorf("--warmup is %q; give a number of requests, or a time such as 1h", f.warmup)
		}
	}
	policies, err := parsePolicies(f.policies)
	if err != nil {
		return config, err
	}
	for _, policy := range policies {
		for _, size := range f.sizes {
			capacity, err := parseReplaySize(strings.TrimSpace(size))
			if err != nil {
				return config, err
			}
			config.Caches = append(config.Caches, replay.Cache{Policy: policy, Capacity: capacity})
		}
	}
	return config, nil
}

func parsePolicies(words []string) (policies []string, err error) {
	known := replacement.ReplayNames()
	if len(words) == 0 {
		words = []string{""}
	}
	for _, word := range words {
		names := []string{strings.ToLower(strings.TrimSpace(word))}
		if names[0] == "all" {
			names = replacement.Names()
		} else if !slices.Contains(known, names[0]) {
			return nil, fmt.Errorf("unknown replacement %q; %s", word, yamlfile.Suggest(names[0], known))
		}
		for _, name := range names {
			if !slices.Contains(policies, name) {
				policies = append(policies, name)
			}
		}
	}
	return policies, nil
}

func parseReplaySize(text string) (replacement.Capacity, error) {
	if objects, err := yamlfile.Whole(1, replacement.MaxObjects)(text); err == nil {
		return replacement.Capacity{Objects: objects}, nil
	}
	if bytes, err := yamlfile.Storage(text, maxReplayBytes); err == nil && bytes > 0 {
		return replacement.Capacity{Bytes: bytes}, nil
	}
	return replacement.Capacity{}, fmt.Errorf("--size has %q; give objects from 1 to %d, without thousands separators, or bytes with a unit, such as 64MiB, up to 1024TiB",
		text, replacement.MaxObjects)
}

func replayNotes(reader *trace.Reader, result *replay.Result) []string {
	notes := reader.Notes()
	if reader.HasUnknownOps() {
		notes = append(notes, "--read-ops, --write-ops and --delete-ops give op values a meaning; --ignore-ops makes every record a read")
	}
	if result.Writes+result.Deletes > 0 {
		notes = append(notes, fmt.Sprintf("writes (%d) and deletes (%d) were updates, not requests; --ignore-ops makes them reads", result.Writes, result.Deletes))
	}
	return notes
}

var replayFields = []metrics.Field{
	{Key: "requests", Heading: "requests", Unit: "counted", Format: metrics.Count},
	{Key: "misses", Format: metrics.Count},
	{Key: "miss_ratio", Heading: "miss", Unit: "ratio", Format: metrics.Ratio},
	{Key: "byte_miss_ratio", Heading: "byte miss", Unit: "ratio", Format: metrics.Ratio},
	{Key: "writes", Format: metrics.Count},
	{Key: "deletes", Format: metrics.Count},
}

func replaySheet(caches []replay.Cache, result *replay.Result) *experiment.Sheet {
	sheet := &experiment.Sheet{Keys: []string{"replacement", "cache_size", "unit"}, Fields: replayFields}
	for i, cache := range caches {
		size, unit := int64(cache.Capacity.Objects), "objects"
		if cache.Capacity.Bytes > 0 {
			size, unit = cache.Capacity.Bytes, "bytes"
		}
		total, missed := result.Total, result.Missed[i]
		figures := map[string]float64{
			"requests":   float64(total.Requests),
			"misses":     float64(missed.Requests),
			"miss_ratio": float64(missed.Requests) / float64(total.Requests),
			"writes":     float64(result.Writes),
			"deletes":    float64(result.Deletes),
		}
		if total.Bytes > 0 {
			figures["byte_miss_ratio"] = missed.Bytes / total.Bytes
		}
		values := []scenario.Value{scenario.TextValue(cache.Policy), scenario.WholeValue(size), scenario.TextValue(unit)}
		sheet.Lines = append(sheet.Lines, experiment.Line{Values: values, Figures: figures})
	}
	return sheet
}

// traceFlags say how to read a trace.
type traceFlags struct {
	options          trace.Options
	format, timeUnit string
	ignoreOps        bool
}

func (f *traceFlags) register(flags *pflag.FlagSet) {
	o := &f.options
	flags.StringVar(&f.format, "format", "auto", "the trace's format, by `NAME`: keys, csv, twitter or oracleGeneral")
	flags.StringVar(&o.Columns.Key, "key-column", "", "the `COLUMN` of keys, by name or by number from 1")
	flags.StringVar(&o.Columns.Size, "size-column", "", "the `COLUMN` of object sizes in bytes, or none")
	flags.StringVar(&o.Columns.Op, "op-column", "", "the `COLUMN` that tells reads, writes and deletes apart")
	flags.StringVar(&o.Columns.Time, "time-column", "", "the `COLUMN` of times, for --warmup")
	flags.StringVar(&f.timeUnit, "time-unit", "", "the `UNIT` of times: s, ms, us, ns, or a duration such as 100ns")
	flags.BoolVar(&o.Header, "header", false, "take the first row for a header, whatever it holds")
	flags.StringSliceVar(&o.ReadOps, "read-ops", nil, "more op `VALUES` that mean a read")
	flags.StringSliceVar(&o.WriteOps, "write-ops", nil, "more op `VALUES` that mean a write")
	flags.StringSliceVar(&o.DeleteOps, "delete-ops", nil, "more op `VALUES` that mean a delete")
	flags.BoolVar(&f.ignoreOps, "ignore-ops", false, "take every record for a read")
}

// open leaves unread the columns that a replay does not need, so that it cannot fail on them.
func (f *traceFlags) open(cmd *cobra.Command, path string, needsTimes bool) (*trace.Reader, error) {
	options := f.options
	options.Format = trace.Format(f.format)
	options.Columns.Client = trace.NoColumn
	if !needsTimes && options.Columns.Time == "" {
		options.Columns.Time = trace.NoColumn
	}
	givesOps := len(options.ReadOps)+len(options.WriteOps)+len(options.DeleteOps) > 0
	if f.ignoreOps {
		if givesOps || options.Columns.Op != "" {
			return nil, errors.New("--ignore-ops cannot go with --op-column, --read-ops, --write-ops or --delete-ops")
		}
		options.Columns.Op = trace.NoColumn
	}
	var err error
	if f.timeUnit != "" {
		if options.TimeUnit, err = trace.ParseTimeUnit(f.timeUnit); err != nil {
			return nil, fmt.Errorf("--time-unit is %q; %w", f.timeUnit, err)
		}
	}
	var reader *trace.Reader
	if path == "-" {
		reader, err = trace.NewReader(cmd.InOrStdin(), "standard input", options)
	} else {
		reader, err = trace.Open(path, options)
	}
	if err == nil && givesOps && !reader.Fields().Op {
		_ = reader.Close()
		return nil, errors.New("op values are given, but the trace has no op column; in a CSV, choose it with --op-column")
	}
	return reader, err
}

// withTraceHint names the flag that mends an error, if there is one.
func withTraceHint(err error) error {
	switch {
	case errors.Is(err, trace.ErrKeyColumn):
		return fmt.Errorf("%w\nChoose it with --key-column, or give --format keys if each whole line is a key", err)
	case errors.Is(err, trace.ErrTimeRange):
		return fmt.Errorf("%w\nGive it with --time-unit", err)
	}
	return err
}
