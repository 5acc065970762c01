package main

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

const (
	beginMarker = "<!-- bench:begin -->"
	endMarker   = "<!-- bench:end -->"
)

type report struct {
	Hardware string `json:"hardware"`
	Quick    bool   `json:"quick"`
	Rows     []row  `json:"rows"`
}

func (r report) markdown() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Measured on %s.\n", r.Hardware)
	if r.Quick {
		text.WriteString("A quick run, of too little work for its figures or verdicts to count.\n")
	}
	text.WriteString("\n| Work | Runs | Freshet | Beside | Ratio | Target | Verdict |\n|---|---|---|---|---|---|---|\n")
	for _, row := range r.Rows {
		var peers, ratios []string
		for _, s := range row.Series[1:] {
			peers = append(peers, s.Name+" "+s.spread())
			ratios = append(ratios, number(s.Ratio)+" ×")
		}
		fmt.Fprintf(&text, "| %s | %d | %s | %s | %s | %v | %s |\n", row.Work, len(row.Series[0].Runs), row.Series[0].spread(),
			strings.Join(peers, "; "), strings.Join(ratios, "; "), row.Target, row.Verdict)
	}
	return text.String()
}

func (s series) spread() string {
	if len(s.Runs) == 1 {
		return number(s.Median)
	}
	return fmt.Sprintf("%s (%s to %s)", number(s.Median), number(slices.Min(s.Runs)), number(slices.Max(s.Runs)))
}

func (t target) String() string {
	text := "≥ "
	if t.AtMost {
		text = "≤ "
	}
	text += message.NewPrinter(language.English).Sprint(math.Round(t.Bound*100) / 100)
	if t.Against != "" {
		text += " × " + t.Against
	}
	return text
}

// number keeps three significant digits, which is more than the noise leaves.
func number(value float64) string {
	if value == 0 {
		return "unknown"
	} else if value < 99.95 {
		return fmt.Sprintf("%#.3g", value)
	}
	unit := math.Pow10(int(math.Log10(math.Round(value))) - 2)
	return grouped(int(math.Round(value/unit) * unit))
}

func grouped(n int) string { return message.NewPrinter(language.English).Sprint(n) }

// splitPage returns what stands before and after the table, markers included.
func splitPage(path string) (before, after string, err error) {
	page, err := os.ReadFile(path)
	if err != nil {
		return "", "", err
	}
	before, rest, _ := strings.Cut(string(page), beginMarker)
	_, after, found := strings.Cut(rest, endMarker)
	if !found {
		return "", "", fmt.Errorf("%s lacks %s followed by %s", path, beginMarker, endMarker)
	}
	return before + beginMarker, endMarker + after, nil
}

// hardware describes the machine. Only Linux gives the processor's name and the memory.
func hardware() string {
	facts := []string{fmt.Sprintf("%d cores", runtime.NumCPU())}
	if model := firstMatch("/proc/cpuinfo", `model name\s*: (.+)`); model != "" {
		facts[0] += " of " + model
	}
	if kibibytes, err := strconv.ParseFloat(firstMatch("/proc/meminfo", `MemTotal:\s*(\d+)`), 64); err == nil {
		facts = append(facts, fmt.Sprintf("%.1f GiB", kibibytes/(1<<20)))
	}
	return strings.Join(append(facts, runtime.GOOS+"/"+runtime.GOARCH, runtime.Version()), ", ")
}

func firstMatch(path, pattern string) string {
	text, _ := os.ReadFile(path) // a missing file matches nothing
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}
