package slurm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/experiment"
)

// batch is one call of sbatch, which reads the script from its standard input.
type batch struct {
	options []string
	// unset names the environment variables that sbatch must not see.
	unset  []string
	script string
}

// String is the call as a shell command.
func (b batch) String() string {
	var words []string
	if len(b.unset) > 0 {
		words = append(words, "env")
	}
	for _, variable := range b.unset {
		words = append(words, "-u", variable)
	}
	return Quote(slices.Concat(words, []string{"sbatch"}, b.options)...) + " <<'SCRIPT'\n" + b.script + "SCRIPT\n"
}

func (s *Sweep) arrayBatch(p *Submission) batch {
	own := []string{"--job-name=freshet", "--array=" + Ranges(p.Sent) + s.Options.throttle, s.output("shard", "-%a-%A")}
	command := fmt.Sprintf(`%s --shard "$SLURM_ARRAY_TASK_ID/%d" --jobs "${SLURM_CPUS_ON_NODE:-1}"`, Quote(s.Shard...), p.Shards)
	return s.batch(p, own, nil, command)
}

// mergeBatch waits with afterany, so that it also runs, and names what is missing, after a task has failed.
func (s *Sweep) mergeBatch(p *Submission) batch {
	own := []string{"--job-name=freshet-merge", s.output("merge", "-%j")}
	if after := p.IDs(); len(after) > 0 {
		own = append(own, "--dependency=afterany:"+strings.Join(after, ":"))
	}
	return s.batch(p, own, arrayOnly, Quote(s.Merge...))
}

// output is the option that names a log. The path is absolute because Slurm would expand the
// working directory's name too. A backslash turns all patterns off, so that jobs then share a log.
func (s *Sweep) output(name, pattern string) string {
	path := s.Dir + "/" + Folder + "/" + name
	if strings.Contains(path, `\`) {
		return "--output=" + strings.ReplaceAll(path, `\`, `\\`) + ".log"
	}
	return "--output=" + strings.ReplaceAll(path, "%", "%%") + pattern + ".log"
}

// batch passes on the user's options and variables, but for those of the options withheld. The
// user's come last, so that one that lacks its value cannot swallow one of ours.
func (s *Sweep) batch(p *Submission, own, withheld []string, command string) batch {
	if len(p.Jobs()) > 0 {
		// A dependency does not reach another cluster, so it joins them, also on the default one.
		withheld = append(slices.Clip(withheld), "clusters")
		if cluster := p.Cluster(); cluster != "" {
			own = append(own, "--clusters="+cluster)
		}
	}
	return batch{
		options: slices.Concat([]string{"--parsable", "--open-mode=append", "--chdir=" + s.Dir}, own, without(s.Options.words, withheld...)),
		unset:   append(variablesFor("array", "error", "wait"), variablesFor(withheld...)...),
		script:  "#!/bin/bash\nexec " + command + "\n",
	}
}

// Quote writes words so that bash reads them back as they are. The result is
// one line, since sbatch looks for directives in lines, heedless of quotes.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if strings.ContainsFunc(word, func(r rune) bool { return r < ' ' }) {
			quoted[i] = escape(word)
		} else {
			quoted[i] = experiment.ShellLine(word)
		}
	}
	return strings.Join(quoted, " ")
}

func escape(word string) string {
	text := []byte("$'")
	for _, b := range []byte(word) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			text = fmt.Appendf(text, `\%03o`, b)
		} else {
			text = append(text, b)
		}
	}
	return string(text) + "'"
}

// Ranges writes ascending numbers as --array takes them: 1-3,7.
func Ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		part := strconv.Itoa(numbers[first])
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
