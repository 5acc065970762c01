package scenario

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/trace"
	"github.com/freshet-ndn/freshet/internal/workload"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const (
	traceSection = "trace"
	traceFileKey = "trace.file"
	// requestsPerWarmup gives a trace the proportions of the default run.
	requestsPerWarmup = 4
)

// Trace is a file of requests, which takes the place of the generated ones.
type Trace struct {
	File string // an absolute path
	trace.Options
	Speed float64
	*workload.Survey
}

// PlayTrace opens the scenario's trace, for the caller to Close. Errors are *Error.
func (s *Scenario) PlayTrace() (*workload.Playback, error) {
	t := s.Trace
	p, err := workload.Play(t.File, t.Options, t.Survey, workload.Pace{Seed: s.Seed, Consumers: s.consumers(), Speed: t.Speed, Rate: s.RequestRate()})
	if err != nil {
		return nil, yamlfile.FileError(t.File, err)
	}
	return p, nil
}

// loadTrace surveys the trace, and fits the other settings to it.
func (p *plan) loadTrace(s *Scenario, st settings, d *dataFiles) error {
	if s.Trace == nil {
		return nil
	}
	wanted := int64(math.MaxInt64)
	if st.of("requests").isStated() {
		if wanted = s.Requests + s.Warmup; !st.of("warmup").isStated() {
			wanted = s.Requests + s.Requests/requestsPerWarmup
		}
	}
	if err := d.survey(s.Trace, wanted, st.of(traceFileKey)); err != nil {
		return err
	}
	if err := p.fitLength(s, st, d); err != nil {
		return err
	}
	if objects := st.of("catalog.objects"); objects != nil && !objects.isStated() {
		delete(st, objects.key)
		s.Catalog.Objects = 0
	}
	noteTrace(s, st, d)
	return p.learnPopularity(s, st, d)
}

func (d *dataFiles) survey(t *Trace, reads int64, file *assignment) (err error) {
	id := fmt.Sprintf("%q %#v %d", t.File, t.Options, reads)
	if t.Survey = d.surveys[id]; t.Survey != nil {
		return nil
	}
	t.Survey, err = workload.SurveyTrace(t.File, t.Options, reads)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return file.source.Place.Errorf("%s: %s: %w", traceFileKey, t.File, fs.ErrNotExist)
	case errors.Is(err, trace.ErrKeyColumn):
		return withAdvice(yamlfile.FileError(t.File, err), "; set trace.columns.key")
	case errors.Is(err, trace.ErrTimeRange):
		return withAdvice(yamlfile.FileError(t.File, err), " Set trace.time_unit")
	case err != nil:
		return yamlfile.FileError(t.File, err)
	case t.Reads == 0:
		return yamlfile.Place{File: t.File}.Errorf("the trace holds no reads, only writes and deletes")
	}
	d.surveys[id] = t.Survey
	d.digest.Write(t.Digest[:])
	d.note(t.Notes...)
	return nil
}

func withAdvice(err error, advice string) error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Errorf("%w%s", e.Cause, advice)
	}
	return err
}

// fitLength gives warmup and requests the trace's length, unless they are stated. Those of
// a file give way to a shorter trace that a flag names.
func (p *plan) fitLength(s *Scenario, st settings, d *dataFiles) error {
	reads, warmup, requests := s.Trace.Reads, s.Warmup, s.Requests
	needed := int64(1)
	if st.of("requests").isStated() {
		needed = requests
	}
	if st.of("warmup").isStated() {
		needed += warmup
	}
	holds := func(name string) bool {
		a := st.of(name)
		return a.isStated() && (needed <= reads || !st.of(traceFileKey).overrides(a) || p.varies(name))
	}
	switch {
	case holds("warmup") && holds("requests"):
	case holds("warmup"):
		requests = reads - warmup
	case holds("requests"):
		warmup = max(0, min(requests/requestsPerWarmup, reads-requests))
	default:
		warmup = reads / (requestsPerWarmup + 1)
		requests = reads - warmup
	}
	if requests < 1 || warmup+requests > reads {
		return st.blame("requests", "warmup").Errorf("warmup and requests need %d reads, but %s has %d; leave them out to play it all",
			warmup+max(1, requests), s.Trace.File, reads)
	}
	rest := ""
	if s.Trace.HasMore {
		rest = "; raise requests to play the rest"
	}
	d.note(fmt.Sprintf("%s: its first %d reads warm up, and the next %d count%s", s.Trace.File, warmup, requests, rest))
	return errors.Join(st.replace(s, "warmup", strconv.FormatInt(warmup, 10)), st.replace(s, "requests", strconv.FormatInt(requests, 10)))
}

// learnPopularity stands in for known popularity, since a trace has no ranks to tell origins.
func (p *plan) learnPopularity(s *Scenario, st settings, d *dataFiles) error {
	const name = "consistency.popularity"
	if s.Consistency.Popularity != Known {
		return nil
	}
	if at := st.of(name).source.Place; at.Flag != "" || p.varies(name) {
		return at.Errorf("%s: a trace has no ranks for origins to know; use %s", name, Learned)
	}
	if scheme, err := consistency.Find(s.Consistency.Scheme); err == nil && scheme.Chooses {
		d.note(name + " is learned, since a trace has no ranks for origins to know")
	}
	return st.replace(s, name, Learned)
}

// noteTrace tells what the trace makes of the scenario's other settings.
func noteTrace(s *Scenario, st settings, d *dataFiles) {
	t := s.Trace
	replaced := []string{"catalog.zipf", "catalog.counts"}
	if s.Catalog.Shift.Every > 0 {
		replaced = append(replaced, "catalog.shift.every")
	}
	if s.Catalog.Depth > 0 {
		replaced = append(replaced, "catalog.depth")
	}
	if s.Consumers.Stride > 1 {
		replaced = append(replaced, "consumers.stride")
	}
	if t.Span > 0 {
		replaced = append(replaced, "consumers.rate")
	} else {
		d.note(t.File + ": no time passes in it, so reads come at consumers.rate, and trace.speed has no effect")
	}
	var unused []string
	for _, name := range replaced {
		if a := st.of(name); a != nil && a.isStated() {
			unused = append(unused, name)
		}
	}
	if t.Writes > 0 && s.Updates != nil {
		unused = append(unused, updatesSection)
	}
	if len(unused) > 0 {
		d.note(fmt.Sprintf("%s takes the place of %s", t.File, strings.Join(unused, ", ")))
	}
	if t.Late > 0 {
		d.note(fmt.Sprintf("%s: time goes back at %d records, which are played in the file's order", t.File, t.Late))
	}
}

func traceFormat(n *yamlfile.Node) (trace.Format, Value, error) {
	name, value, err := word(n)
	if err != nil {
		return "", Value{}, err
	}
	format, err := trace.ParseFormat(name)
	return format, value, err
}

func word(n *yamlfile.Node) (string, Value, error) {
	if n.Kind != yamlfile.Scalar || n.Text == "" {
		return "", Value{}, fmt.Errorf("expected a name or a number, found %v", n)
	}
	return n.Text, textValue(n.Text), nil
}

func words(n *yamlfile.Node) ([]string, Value, error) {
	list := []string{}
	for _, item := range itemsOf(n) {
		text, _, err := word(item)
		if err != nil {
			return nil, Value{}, err
		}
		list = append(list, text)
	}
	return list, listValue(list), nil
}

func hasHeader(n *yamlfile.Node) (bool, Value, error) {
	answer, value, err := oneOf("auto", "true")(n)
	return answer == "true", value, err
}

var timeUnit = shownAs(trace.ParseTimeUnit, func(_ time.Duration, text string) Value { return textValue(text) })
