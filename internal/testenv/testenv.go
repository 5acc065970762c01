// Package testenv finds what some tests need beyond Go. Such a test is skipped
// where the thing is missing, except in CI, where that is a failure.
package testenv

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
)

// Missing skips the test, or fails it in CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("CI must provide %s", what)
	}
	t.Skipf("needs %s", what)
}

// Program returns the path of a program on the PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// Corpus returns a path relative to the folder of public data that FRESHET_CORPUS
// names. The folder is not part of the repository, so CI too may lack it.
func Corpus(t testing.TB, path string) string {
	t.Helper()
	folder := os.Getenv("FRESHET_CORPUS")
	if folder == "" {
		t.Skip("needs the public data that FRESHET_CORPUS names")
	}
	return filepath.Join(folder, path)
}

// Row is one record of a table of expected values, by column name.
type Row map[string]string

// Number is a column's value.
func (r Row) Number(t testing.TB, column string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		t.Fatalf("column %s: %v", column, err)
	}
	return value
}

// Expected reads a table of values that other programs computed, kept beside the corpus.
func Expected(t testing.TB, name string) []Row {
	t.Helper()
	file, err := os.Open(Corpus(t, filepath.Join("..", "expected", name)))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%s has %d records: %v", name, len(records), err)
	}
	rows := make([]Row, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = Row{}
		for j, column := range records[0] {
			rows[i][column] = record[j]
		}
	}
	return rows
}
