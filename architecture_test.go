package freshet_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const internalPath = "github.com/freshet-ndn/freshet/internal/"

// layers lists the packages from the bottom up. Each may import only those before it.
// The first is outside the core, as its hints to the processor need unsafe.
var (
	core   = []string{"ndn", "slab", "replacement", "placement", "consistency", "mobility", "router", "origin"}
	layers = slices.Concat([]string{"prefetch"}, core,
		[]string{"textfile", "yamlfile", "trace", "topology", "drawing", "chart", "radio", "workload", "scenario", "metrics", "model", "plan", "actors"},
		[]string{"sim", "rig", "check", "nfdmgmt", "httpd", "daemon", "client", "gateway", "admin", "store", "writeapi", "serve", "live", "replay", "experiment", "slurm", "report", "papers", "cli"},
		[]string{"testenv", "interop"},
	)
)

// pure is what the core may import from outside. Of time and math/rand/v2, see impure.
var pure = []string{
	"bytes", "cmp", "crypto/ed25519", "crypto/sha256", "encoding/binary", "encoding/hex", "errors", "fmt", "hash/maphash",
	"iter", "math", "math/bits", "math/rand/v2", "net/url", "slices", "strconv", "strings", "time",
	"github.com/cespare/xxhash/v2",
}

// impure reports whether package.name reads the clock or the global generator.
func impure(pkg, name string) bool {
	return pkg == "time" && !slices.Contains([]string{"Duration", "Time", "Nanosecond", "Microsecond", "Millisecond", "Second", "Minute", "Hour"}, name) ||
		pkg == "rand" && !slices.Contains([]string{"Rand", "New", "NewPCG", "PCG"}, name)
}

func sources(t *testing.T, files *token.FileSet, pkg string) []*ast.File {
	paths, _ := filepath.Glob(filepath.Join("internal", pkg, "*.go"))
	var parsed []*ast.File
	for _, path := range paths {
		if !strings.HasSuffix(path, "_test.go") {
			file, err := parser.ParseFile(files, path, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			parsed = append(parsed, file)
		}
	}
	return parsed
}

func TestImportsPointDown(t *testing.T) {
	folders, err := os.ReadDir("internal")
	if err != nil {
		t.Fatal(err)
	}
	for _, folder := range folders {
		pkg := folder.Name()
		level := slices.Index(layers, pkg)
		if level < 0 {
			t.Errorf("internal/%s has no place in layers", pkg)
			continue
		}
		for _, file := range sources(t, token.NewFileSet(), pkg) {
			for _, spec := range file.Imports {
				path := strings.Trim(spec.Path.Value, `"`)
				if other, ours := strings.CutPrefix(path, internalPath); ours && !slices.Contains(layers[:level], other) {
					t.Errorf("%s imports %s, which is above it", pkg, other)
				} else if !ours && slices.Contains(core, pkg) && !slices.Contains(pure, path) {
					t.Errorf("%s is in the core, and imports %s", pkg, path)
				}
			}
		}
	}
}

func TestCoreHasNoClockGoroutineOrMutableGlobal(t *testing.T) {
	for _, pkg := range core {
		files := token.NewFileSet()
		parsed := sources(t, files, pkg)
		globals := map[string]bool{}
		for _, file := range parsed {
			for _, declaration := range file.Decls {
				if group, ok := declaration.(*ast.GenDecl); ok && group.Tok == token.VAR {
					for _, spec := range group.Specs {
						for _, name := range spec.(*ast.ValueSpec).Names {
							globals[name.Name] = true
						}
					}
				}
			}
		}
		for _, file := range parsed {
			ast.Inspect(file, func(node ast.Node) bool {
				if fault := breach(node, globals); fault != "" {
					t.Errorf("%s: the core may not %s", files.Position(node.Pos()), fault)
				}
				return true
			})
		}
	}
}

func breach(node ast.Node, globals map[string]bool) string {
	var written []ast.Expr
	switch node := node.(type) {
	case *ast.GoStmt, *ast.ChanType:
		return "use goroutines or channels"
	case *ast.SelectorExpr:
		if pkg, ok := node.X.(*ast.Ident); ok && impure(pkg.Name, node.Sel.Name) {
			return "use " + pkg.Name + "." + node.Sel.Name
		}
	case *ast.IncDecStmt:
		written = append(written, node.X)
	case *ast.AssignStmt:
		if node.Tok != token.DEFINE {
			written = node.Lhs
		}
	}
	for _, target := range written {
		if name := rootOf(target); globals[name] {
			return "write to the global " + name
		}
	}
	return ""
}

func rootOf(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return rootOf(e.X)
	case *ast.IndexExpr:
		return rootOf(e.X)
	}
	return ""
}
