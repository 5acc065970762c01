package chart

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// typeface has the metrics of Arial and Helvetica, so an SVG viewer may use any of
// the three. It is parsed on first use: a router should not pay for it.
var typeface = sync.OnceValue(func() *sfnt.Font {
	parsed, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic("the built-in font is damaged: " + err.Error())
	}
	return parsed
})

// advance returns a character's width in ems, and whether the typeface has it.
func advance(r rune) (ems float64, known bool) {
	const unitsPerEm = 2048
	if glyph, err := typeface().GlyphIndex(nil, r); err == nil && glyph != 0 {
		if width, err := typeface().GlyphAdvance(nil, glyph, fixed.I(unitsPerEm), font.HintingNone); err == nil {
			return float64(width.Round()) / unitsPerEm, true
		}
	}
	return 1, false // as wide as an ideograph
}

func textWidth(text string, size float64) (width float64) {
	for _, r := range text {
		ems, _ := advance(r)
		width += ems * size
	}
	return width
}

// widest measures in the small type.
func widest(texts []string) (width float64) {
	for _, text := range texts {
		width = max(width, textWidth(text, smallType))
	}
	return width
}

// words splits text at spaces and control characters.
func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
}

// shorten makes text fit on one line. It drops the middle, since names tend to differ at an end.
func shorten(text string, size, width float64) string {
	const mostThatFit = 200
	text = strings.Join(words(text), " ")
	runes := []rune(text)
	for keep := min(len(runes)/2, mostThatFit); keep >= 0 && textWidth(text, size) > width; keep-- {
		text = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return text
}

// wrap breaks text into at most three lines.
func wrap(text string, size, width float64) (lines []string) {
	const maxLines = 3
	for rest := words(text); len(rest) > 0; {
		count := 1
		for count < len(rest) && textWidth(strings.Join(rest[:count+1], " "), size) <= width {
			count++
		}
		if len(lines) == maxLines-1 {
			count = len(rest)
		}
		lines, rest = append(lines, shorten(strings.Join(rest[:count], " "), size, width)), rest[count:]
	}
	return lines
}
