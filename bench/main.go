// Command bench measures Freshet beside its peers. docs/performance.md gives the method.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/pflag"
)

const maxRuns = 100

type part struct {
	name    string
	measure func(*bench, context.Context) ([]row, error)
}

var parts = []part{
	{"forwarder", (*bench).forwarder},
	{"latency", (*bench).latency},
	{"strict", (*bench).strict},
	{"sim", (*bench).abilene},
	{"replay", (*bench).replay},
	{"scale", (*bench).scale},
	{"origin", (*bench).origin},
}

// bench holds the settings that the parts share. A program's path is empty if it was not given.
type bench struct {
	freshet, ndnload, ndnd, nfd, icarus, cachesim string

	runs     int
	quick    bool
	scratch  string
	progress io.Writer
}

// outputs are the files that get the results, if named.
type outputs struct{ page, json string }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, pflag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	b := &bench{progress: stderr}
	chosen, to, err := b.parse(args)
	if err != nil {
		return err
	}
	if to.page != "" { // a page without markers should not cost a whole run
		if _, _, err := splitPage(to.page); err != nil {
			return err
		}
	}
	if b.scratch, err = os.MkdirTemp("", "bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if b.freshet == "" {
		b.freshet = filepath.Join(b.scratch, "freshet"+programSuffix)
		build := exec.CommandContext(ctx, "go", "build", "-o", b.freshet, "github.com/freshet-ndn/freshet/cmd/freshet")
		if out, err := build.CombinedOutput(); err != nil {
			return fmt.Errorf("building freshet: %w\n%s", err, out)
		}
	}
	results := report{Hardware: hardware(), Quick: b.quick}
	var failures error
	for _, p := range chosen {
		fmt.Fprintln(stderr, p.name)
		rows, err := p.measure(b, ctx)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		} else if err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", p.name, err))
			continue
		}
		for _, r := range rows {
			results.Rows = append(results.Rows, r.judged())
		}
	}
	fmt.Fprint(stdout, results.markdown())
	if failures != nil {
		return failures
	}
	return to.save(results)
}

func (b *bench) parse(args []string) (chosen []part, to outputs, err error) {
	var names []string
	for _, p := range parts {
		names = append(names, p.name)
	}
	flags := pflag.NewFlagSet("bench", pflag.ContinueOnError)
	flags.SetOutput(b.progress)
	flags.StringVar(&b.freshet, "freshet", "", "the `PATH` of freshet (default: build it)")
	flags.StringVar(&b.ndnload, "ndnload", "", "the `PATH` of ndnload, which the parts forwarder and latency need")
	flags.StringVar(&b.ndnd, "ndnd", "", "the `PATH` of ndnd")
	flags.StringVar(&b.nfd, "nfd", "", "the `PATH` of nfd")
	flags.StringVar(&b.icarus, "icarus", "", "the `PATH` of icarus")
	flags.StringVar(&b.cachesim, "cachesim", "", "the `PATH` of libCacheSim's cachesim")
	flags.IntVar(&b.runs, "runs", 5, "make `N` paired runs; one with --quick")
	flags.BoolVar(&b.quick, "quick", false, "do a little of the work, to see that everything runs")
	flags.StringVar(&to.page, "write", "", "also put the table between the markers in the Markdown `FILE`")
	flags.StringVar(&to.json, "json", "", "also save every run's figures in `FILE`")
	only := flags.StringSlice("only", names, "measure only these `PARTS`")
	if err := flags.Parse(args); err != nil {
		return nil, to, err
	}
	if b.quick && !flags.Changed("runs") {
		b.runs = 1
	}
	if flags.NArg() > 0 {
		return nil, to, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	} else if b.runs < 1 || b.runs > maxRuns {
		return nil, to, fmt.Errorf("--runs must be from 1 to %d", maxRuns)
	}
	for _, name := range *only {
		i := slices.Index(names, name)
		if i < 0 {
			return nil, to, fmt.Errorf("--only: %q is not one of %s", name, strings.Join(names, ", "))
		}
		chosen = append(chosen, parts[i])
	}
	return chosen, to, locate(&b.freshet, &b.ndnload, &b.ndnd, &b.nfd, &b.icarus, &b.cachesim)
}

// locate makes the given paths absolute, since programs run in the scratch folder.
func locate(programs ...*string) error {
	for _, program := range programs {
		if *program == "" {
			continue
		}
		found, err := exec.LookPath(*program)
		if err != nil {
			return err
		}
		if *program, err = filepath.Abs(found); err != nil {
			return err
		}
	}
	return nil
}

// size is how much of a piece of work to do.
func (b *bench) size(full, quick int) int {
	if b.quick {
		return quick
	}
	return full
}

func (o outputs) save(results report) error {
	if o.json != "" {
		text, err := json.MarshalIndent(results, "", "  ")
		if err != nil {
			return err
		}
		if err := os.WriteFile(o.json, append(text, '\n'), 0o644); err != nil {
			return err
		}
	}
	if o.page == "" {
		return nil
	}
	before, after, err := splitPage(o.page)
	if err != nil {
		return err
	}
	return os.WriteFile(o.page, []byte(before+"\n"+results.markdown()+after), 0o644)
}
