package topology

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

// generator makes a family of networks, written NAME:SIZES. Routers are r0, r1 and so on.
type generator struct {
	name, usage string
	sizes       textfile.Pattern // a group a number
	defaults    []string         // for the groups that may be left out
	make        func(numbers []int) (*Graph, error)
}

var (
	oneSize  = textfile.NewPattern(`^(\d+)$`)
	twoSizes = textfile.NewPattern(`^(\d+)[xX×](\d+)$`)

	generators = []generator{
		{"line", "line:ROUTERS", oneSize, nil, func(n []int) (*Graph, error) { return grid(1, n[0]) }},
		{"ring", "ring:ROUTERS", oneSize, nil, func(n []int) (*Graph, error) { return ring(n[0]) }},
		{"tree", "tree:CHILDRENxDEPTH", twoSizes, nil, func(n []int) (*Graph, error) { return tree(n[0], n[1]) }},
		{"grid", "grid:ROWSxCOLUMNS", twoSizes, nil, func(n []int) (*Graph, error) { return grid(n[0], n[1]) }},
		{"cells", "cells:ROWSxCOLUMNS", twoSizes, nil, func(n []int) (*Graph, error) { return cells(n[0], n[1]) }},
		{"scale-free", "scale-free:ROUTERS[xLINKS][@SEED]", textfile.NewPattern(`^(\d+)(?:[xX×](\d+))?(?:@(\d+))?$`), []string{"", "2", "1"},
			func(n []int) (*Graph, error) { return scaleFree(n[0], n[1], n[2]) }},
	}
)

// Generators returns how each generator is written.
func Generators() []string {
	var usages []string
	for _, g := range generators {
		usages = append(usages, g.usage)
	}
	return usages
}

func findGenerator(source string) *generator {
	name, _, found := strings.Cut(source, ":")
	for i := range generators {
		if found && strings.EqualFold(name, generators[i].name) {
			return &generators[i]
		}
	}
	return nil
}

func (g *generator) generate(source string) (*Graph, error) {
	_, sizes, _ := strings.Cut(source, ":")
	match := g.sizes().FindStringSubmatch(strings.ReplaceAll(sizes, " ", ""))
	if match == nil {
		return nil, fmt.Errorf("expected %s, in whole numbers", g.usage)
	}
	numbers := make([]int, len(match)-1)
	for i, text := range match[1:] {
		if g.defaults != nil {
			text = cmp.Or(text, g.defaults[i])
		}
		number, err := strconv.ParseInt(text, 10, 32)
		if err != nil {
			return nil, fmt.Errorf("%.40s is too large", text)
		}
		numbers[i] = int(number)
	}
	return g.make(numbers)
}

// numbered returns so many routers, without links.
func numbered(routers int64) (*Graph, error) {
	if routers < 1 {
		return nil, errors.New("a network needs a router")
	} else if routers > MaxNodes {
		return nil, errManyNodes
	}
	g := &Graph{Nodes: make([]Node, routers)}
	for i := range g.Nodes {
		g.Nodes[i].Name = "r" + strconv.Itoa(i)
	}
	return g, nil
}

func (g *Graph) join(a, b int) { g.Links = append(g.Links, Link{A: a, B: b, Delay: UnstatedDelay}) }

// grid numbers its routers row by row.
func grid(rows, columns int) (*Graph, error) {
	g, err := numbered(int64(rows) * int64(columns))
	if err != nil {
		return nil, err
	}
	for n := range g.Nodes {
		g.Nodes[n].Placed, g.Nodes[n].At = true, Point{float64(n % columns), float64(-(n / columns))}
		if n%columns > 0 {
			g.join(n-1, n)
		}
		if n >= columns {
			g.join(n-columns, n)
		}
	}
	return g, nil
}

// cells is a grid of access routers, numbered row by row, under a tree in which
// each router joins a block of two by two. The root comes last.
func cells(rows, columns int) (*Graph, error) {
	routers := int64(rows) * int64(columns)
	for r, c := int64(rows), int64(columns); r*c > 1; routers += r * c {
		r, c = (r+1)/2, (c+1)/2
	}
	g, err := numbered(routers)
	if err != nil {
		return nil, err
	}
	for first, block := 0, 1.0; first < len(g.Nodes); block *= 2 {
		above := first + rows*columns
		for n := first; n < above; n++ {
			row, column := (n-first)/columns, (n-first)%columns
			g.Nodes[n].Placed, g.Nodes[n].At = true, Point{(float64(column) + 0.5) * block, -(float64(row) + 0.5) * block}
			if above < len(g.Nodes) {
				g.join(above+row/2*((columns+1)/2)+column/2, n)
			}
		}
		first, rows, columns = above, (rows+1)/2, (columns+1)/2
	}
	return g, nil
}

func ring(routers int) (*Graph, error) {
	if routers < 3 {
		return nil, errors.New("a ring needs 3 routers")
	}
	g, err := numbered(int64(routers))
	if err != nil {
		return nil, err
	}
	for n := range routers {
		g.join(n, (n+1)%routers)
	}
	return g, nil
}

// tree has depth levels under its root, and numbers its routers level by level.
func tree(children, depth int) (*Graph, error) {
	if children < 1 {
		return nil, errors.New("a tree's routers need a child each")
	}
	routers, level := int64(1), int64(1)
	for ; depth > 0 && routers <= MaxNodes; depth-- {
		level *= int64(children)
		routers += level
	}
	g, err := numbered(routers)
	if err != nil {
		return nil, err
	}
	for n := 1; n < len(g.Nodes); n++ {
		g.join((n-1)/children, n)
	}
	return g, nil
}

// scaleFree is Barabási and Albert's model (Science 286, 1999). It starts from a
// star, and each new router links to others drawn in proportion to their degree.
func scaleFree(routers, links, seed int) (*Graph, error) {
	const maxLinksEach = 100
	switch {
	case links < 1 || links > maxLinksEach || links >= routers:
		return nil, fmt.Errorf("each new router needs from 1 to %d links, and fewer than there are routers", maxLinksEach)
	case routers <= MaxNodes && (routers-links)*links > MaxLinks:
		return nil, errManyLinks
	}
	g, err := numbered(int64(routers))
	if err != nil {
		return nil, err
	}
	for n := 1; n <= links; n++ {
		g.join(0, n)
	}
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	for n := links + 1; n < routers; n++ {
		for before := len(g.Links); len(g.Links) < before+links; {
			drawn := g.Links[random.IntN(before)]
			end := [2]int{drawn.A, drawn.B}[random.IntN(2)]
			if !slices.ContainsFunc(g.Links[before:], func(l Link) bool { return l.A == end }) {
				g.join(end, n)
			}
		}
	}
	return g, nil
}
