package drawing

import "math"

func scaled(p point, factor float64) point { return complex(real(p)*factor, imag(p)*factor) }

type box struct{ left, top, right, bottom float64 }

func boxAround(centre point, width, height float64) box {
	x, y := real(centre), imag(centre)
	return box{x - width/2, y - height/2, x + width/2, y + height/2}
}

func boundsOf(points []point) box {
	bounds := boxAround(points[0], 0, 0)
	for _, p := range points {
		bounds = bounds.union(boxAround(p, 0, 0))
	}
	return bounds
}

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }
func (b box) centre() point   { return complex((b.left+b.right)/2, (b.top+b.bottom)/2) }

func (b box) union(c box) box {
	return box{min(b.left, c.left), min(b.top, c.top), max(b.right, c.right), max(b.bottom, c.bottom)}
}

func (b box) overlaps(c box) bool {
	return b.left < c.right && c.left < b.right && b.top < c.bottom && c.top < b.bottom
}

// nearest returns the point of the box that is nearest to p.
func (b box) nearest(p point) point {
	return complex(min(max(real(p), b.left), b.right), min(max(imag(p), b.top), b.bottom))
}

// crossedBy reports whether the segment from p to q passes through the box.
func (b box) crossedBy(p, q point) bool {
	along, toCentre := q-p, b.centre()-p
	offset := math.Abs(real(along)*imag(toCentre) - imag(along)*real(toCentre))
	reach := (math.Abs(real(along))*b.height() + math.Abs(imag(along))*b.width()) / 2
	return offset < reach && b.overlaps(boxAround(p, 0, 0).union(boxAround(q, 0, 0)))
}
