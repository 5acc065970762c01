package slurm

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// Options are the user's sbatch options, each as one word: --name or --name=value.
type Options struct {
	words []string
	// throttle is "%N" if at most N tasks may run at once.
	throttle string
}

// longNames gives the long form of each of sbatch's short options.
var longNames = map[byte]string{
	'A': "account", 'a': "array", 'B': "extra-node-info", 'b': "begin", 'C': "constraint", 'c': "cpus-per-task",
	'D': "chdir", 'd': "dependency", 'e': "error", 'F': "nodefile", 'G': "gpus", 'H': "hold", 'h': "help",
	'i': "input", 'J': "job-name", 'k': "no-kill", 'L': "licenses", 'M': "clusters", 'm': "distribution",
	'N': "nodes", 'n': "ntasks", 'O': "overcommit", 'o': "output", 'p': "partition", 'Q': "quiet", 'q': "qos",
	'S': "core-spec", 's': "oversubscribe", 't': "time", 'V': "version", 'v': "verbose", 'W': "wait",
	'w': "nodelist", 'x': "exclude",
}

var refusals = []struct {
	names []string
	cause string
}{
	{[]string{"array"}, "the array is the shards; use --shards N, or --array=%N to run at most N at once"},
	{[]string{"output", "error", "chdir"}, "the jobs run in the result folder and log under it"},
	{[]string{"wrap"}, "Freshet writes the batch script"},
	{[]string{"wait", "quiet"}, "the merge needs the array's job id at once"},
	{[]string{"test-only", "help", "usage", "version"}, "it submits nothing; try --dry-run"},
	{[]string{"nodes", "ntasks", "ntasks-per-node"}, "a shard is one process; use --cpus-per-task, or more --shards"},
}

// arrayOnly are the options that the merge does not get: it needs one core, and waits only for the array.
var arrayOnly = []string{"cpus-per-task", "tres-per-task", "mincpus", "exclusive", "dependency", "hold", "begin"}

// variables gives, for the options that are refused or withheld, the environment variables that stand for them.
var variables = map[string][]string{
	"array":         {"SBATCH_ARRAY_INX"},
	"error":         {"SBATCH_ERROR"},
	"wait":          {"SBATCH_WAIT"},
	"exclusive":     {"SBATCH_EXCLUSIVE"},
	"tres-per-task": {"SBATCH_TRES_PER_TASK"},
	"clusters":      {"SBATCH_CLUSTERS", "SLURM_CLUSTERS"},
}

// variablesFor lists the variables that are set and stand for one of the named options.
func variablesFor(names ...string) (set []string) {
	for _, name := range names {
		for _, variable := range variables[name] {
			if _, isSet := os.LookupEnv(variable); isSet {
				set = append(set, variable)
			}
		}
	}
	return set
}

var (
	optionSyntax = textfile.NewPattern(`(?s)^(?:--([a-z][a-z0-9-]*)(?:=|\s+|$)|-([A-Za-z])\s*)(.*)$`)
	throttle     = textfile.NewPattern(`^%[1-9][0-9]*$`)
)

// ParseOptions reads sbatch options, long or short. A value is in its option's word, or is the next word.
func ParseOptions(words []string) (Options, error) {
	var o Options
	for i := 0; i < len(words); i++ {
		typed := words[i]
		parts := optionSyntax().FindStringSubmatch(typed)
		if parts == nil {
			return Options{}, fmt.Errorf("%q is not an sbatch option, such as --time=30", typed)
		}
		name, value := parts[1], parts[3]
		if name == "" {
			if name = longNames[parts[2][0]]; name == "" {
				return Options{}, fmt.Errorf("sbatch option %q is not known; give its long form", typed)
			}
		}
		valued := value != "" || strings.HasSuffix(typed, "=")
		if !valued && i+1 < len(words) && !strings.HasPrefix(words[i+1], "-") {
			i++
			value, valued = words[i], true
		}
		switch cause := refusal(name, value); {
		case abbreviates(name, "array") && throttle().MatchString(value):
			o.throttle = value
		case cause != "":
			return Options{}, fmt.Errorf("sbatch option %q cannot be passed on: %s", typed, cause)
		case valued:
			o.words = append(o.words, "--"+name+"="+value)
		default:
			o.words = append(o.words, "--"+name)
		}
	}
	return o, nil
}

func refusal(name, value string) string {
	if value == "1" && abbreviates(name, "nodes", "ntasks", "ntasks-per-node") {
		return ""
	}
	for _, r := range refusals {
		if abbreviates(name, r.names...) {
			return r.cause
		}
	}
	return ""
}

// abbreviates reports whether name begins one of the full names, which is enough for sbatch.
func abbreviates(name string, full ...string) bool {
	return slices.ContainsFunc(full, func(f string) bool { return strings.HasPrefix(f, name) })
}

// without drops the named options from words.
func without(words []string, names ...string) []string {
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool {
		name, _, _ := strings.Cut(word[len("--"):], "=")
		return abbreviates(name, names...)
	})
}

// choosesCluster reports whether an option or a variable names the clusters that may take a job.
func (o Options) choosesCluster() bool {
	return len(without(o.words, "clusters")) < len(o.words) || len(variablesFor("clusters")) > 0
}
