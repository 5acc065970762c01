package slurm

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// batch is one call of sbatch, which reads the script from its standard input.
type batch struct {
	options []string
	script  string
}

// String is the call as a shell command.
func (b batch) String() string {
	return "sbatch " + Quote(b.options...) + " <<'SCRIPT'\n" + b.script + "SCRIPT\n"
}

func (s *Sweep) arrayBatch(shards []int, of int, cluster string) batch {
	own := []string{"--job-name=freshet", "--array=" + Ranges(shards) + s.Options.throttle, s.output("shard", "-%a-%A")}
	command := fmt.Sprintf(`%s --shard "$SLURM_ARRAY_TASK_ID/%d" --jobs "${SLURM_CPUS_ON_NODE:-1}"`, Quote(s.Shard...), of)
	return s.batch(own, s.Options.words, cluster, command)
}

// mergeBatch waits with afterany, so that it also runs, and names what is missing, after a task has failed.
func (s *Sweep) mergeBatch(after []string, cluster string) batch {
	own := []string{"--job-name=freshet-merge", s.output("merge", "-%j")}
	if len(after) > 0 {
		own = append(own, "--dependency=afterany:"+strings.Join(after, ":"))
	}
	return s.batch(own, without(s.Options.words, arrayOnly...), cluster, Quote(s.Merge...))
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

// batch puts the user's options last, so that one that lacks its value cannot swallow one of ours.
func (s *Sweep) batch(own, users []string, cluster, command string) batch {
	if cluster != "" {
		own, users = append(own, "--clusters="+cluster), without(users, "clusters")
	}
	return batch{
		options: slices.Concat([]string{"--parsable", "--open-mode=append", "--chdir=" + s.Dir}, own, users),
		script:  "#!/bin/bash\nexec " + command + "\n",
	}
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_%+,./:=@-]+$`)

// Quote writes words so that bash reads them back as they are. The result is
// one line, since sbatch looks for directives in lines, heedless of quotes.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		switch {
		case plainWord.MatchString(word):
			quoted[i] = word
		case !strings.ContainsFunc(word, func(r rune) bool { return r < ' ' }):
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		default:
			quoted[i] = escape(word)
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
