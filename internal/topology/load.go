package topology

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/ianaindex"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// MaxFileSize is the limit on a topology file, in bytes, after decompression.
const MaxFileSize = 128 << 20

// Causes of a failure to load, for errors.Is. A missing file is fs.ErrNotExist.
var (
	ErrEmpty     = errors.New("empty topology: it names no router")
	ErrMalformed = errors.New("malformed")
)

// formats lists the formats of files. The first whose opening matches the first
// lines of a file's content reads it.
var formats = []struct {
	name    string
	opening textfile.Pattern
	read    func(b *builder, text string) error
}{
	{"GraphML", graphMLOpening, readGraphML},
	{"GML", gmlOpening, readGML},
	{"Mini-NDN topology", miniNDNOpening, readMiniNDN},
	{"ndnSIM topology", ndnSIMOpening, readNDNSim},
	{"Rocketfuel map", cchOpening, readCCH},
	{"Rocketfuel link list", intraOpening, readIntra},
	{"edge list", textfile.NewPattern(``), readEdgeList},
}

// Source is a topology as it was read or made.
type Source struct {
	Graph  *Graph
	Format string
	Notes  []string // what was skipped, merged or assumed
}

// IsPath reports whether source names a file, rather than a built-in topology or a generator.
func IsPath(source string) bool { return findBuiltin(source) == nil && findGenerator(source) == nil }

// Open returns a built-in or generated topology, or reads one from a file. Faults
// in the source are *textfile.Error.
func Open(source string) (Source, error) {
	if b := findBuiltin(source); b != nil {
		return b.open()
	}
	if g := findGenerator(source); g != nil {
		graph, err := g.generate(source)
		if err != nil {
			return Source{}, &textfile.Error{File: source, Err: err}
		}
		return Source{Graph: graph, Format: "generated"}, nil
	}
	text, err := readFile(source)
	if err != nil {
		return Source{}, err
	}
	return parse(source, text)
}

// Load is Open for those who do not need the format.
func Load(source string) (g *Graph, notes []string, err error) {
	s, err := Open(source)
	return s.Graph, s.Notes, err
}

func parse(file, text string) (Source, error) {
	head, b := opening(text), newBuilder(file)
	i := 0
	for !formats[i].opening().MatchString(head) {
		i++
	}
	if err := formats[i].read(b, text); err != nil {
		return Source{}, &textfile.Error{File: file, Line: b.line, Err: fmt.Errorf("%w %s: %w", ErrMalformed, formats[i].name, err)}
	}
	if len(b.graph.Nodes) == 0 {
		return Source{}, &textfile.Error{File: file, Err: ErrEmpty}
	}
	g, notes := b.finish()
	return Source{Graph: g, Format: formats[i].name, Notes: notes}, nil
}

// openingSize is how many bytes decide a file's format and encoding.
const openingSize = 2048

// opening returns the first lines of content, without the space around them.
func opening(text string) string {
	var head strings.Builder
	for _, line := range textfile.ContentLines(text) {
		line = strings.TrimSpace(line)
		head.WriteString(line[:min(len(line), openingSize)] + "\n")
		if head.Len() >= openingSize {
			break
		}
	}
	return head.String()
}

func readFile(path string) (string, error) {
	file, err := textfile.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	content, err := unpack(file)
	var text strings.Builder
	if err == nil {
		_, err = io.Copy(&text, textfile.NewReader(content, path, MaxFileSize))
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return "", &textfile.Error{File: path, Line: strings.Count(text.String(), "\n") + 1, Err: fmt.Errorf("%w gzip: it is cut short", ErrMalformed)}
	case err != nil:
		return "", textfile.InFile(path, err)
	}
	return text.String(), nil
}

var declaredCodePage = textfile.NewPattern(`^<\?xml[^>]*encoding=["']((?i:iso|windows)[\w-]+)`)

// unpack undoes gzip, and the code page that an XML file declares.
func unpack(file io.Reader) (io.Reader, error) {
	content := bufio.NewReader(file)
	if magic, _ := content.Peek(2); bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		unzipped, err := gzip.NewReader(content)
		if err != nil {
			return nil, err
		}
		content = bufio.NewReader(unzipped)
	}
	head, err := content.Peek(openingSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if match := declaredCodePage().FindSubmatch(head); match != nil {
		if codePage, _ := ianaindex.IANA.Encoding(string(match[1])); codePage != nil {
			return codePage.NewDecoder().Reader(content), nil
		}
	}
	return content, nil
}
