package workload

import (
	"math"
	"math/rand/v2"
)

// A random instant falls in an interval with a chance proportional to its
// length, and anywhere within it. Each first below is such an interval times a
// uniform fraction.

type constant float64

func (c constant) mean() float64               { return float64(c) }
func (c constant) residual(t float64) float64  { return max(0, 1-t/c.mean()) }
func (c constant) breaks() []float64           { return []float64{c.mean()} }
func (c constant) interval(*rand.Rand) float64 { return c.mean() }
func (c constant) first(r *rand.Rand) float64  { return c.mean() * r.Float64() }
func (constant) block() float64                { return periodic }

func (c constant) survival(t float64) float64 {
	if t < c.mean() {
		return 1
	}
	return 0
}

// uniform is from zero to twice its mean.
type uniform float64

func (u uniform) mean() float64                 { return float64(u) }
func (u uniform) survival(t float64) float64    { return max(0, 1-t/(2*u.mean())) }
func (u uniform) residual(t float64) float64    { return u.survival(t) * u.survival(t) }
func (u uniform) breaks() []float64             { return []float64{2 * u.mean()} }
func (u uniform) interval(r *rand.Rand) float64 { return 2 * u.mean() * r.Float64() }
func (uniform) block() float64                  { return longBlock }

func (u uniform) first(r *rand.Rand) float64 {
	return 2 * u.mean() * math.Sqrt(r.Float64()) * r.Float64()
}

type exponential float64

func (e exponential) mean() float64                 { return float64(e) }
func (e exponential) survival(t float64) float64    { return math.Exp(-t / e.mean()) }
func (e exponential) residual(t float64) float64    { return e.survival(t) }
func (exponential) breaks() []float64               { return nil }
func (e exponential) interval(r *rand.Rand) float64 { return e.mean() * r.ExpFloat64() }
func (e exponential) first(r *rand.Rand) float64    { return e.interval(r) }
func (exponential) block() float64                  { return shortBlock }

// normal is truncated at zero, which moves its mean above its center.
type normal struct{ center, deviation float64 }

// gaussAbove is the chance that a standard normal variable exceeds z.
func gaussAbove(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

func (n normal) mean() float64 {
	z := n.center / n.deviation / math.Sqrt2
	return n.center + n.deviation*math.Sqrt(2/math.Pi)*math.Exp(-z*z)/math.Erfc(-z)
}

func (n normal) kept() float64 { return gaussAbove(-n.center / n.deviation) }

func (n normal) survival(t float64) float64 { return gaussAbove((t-n.center)/n.deviation) / n.kept() }

func (n normal) residual(t float64) float64 {
	z := (t - n.center) / n.deviation
	excess := n.deviation * (math.Exp(-z*z/2)/math.Sqrt(2*math.Pi) - z*gaussAbove(z))
	return excess / n.kept() / n.mean()
}

func (normal) breaks() []float64 { return nil }
func (normal) block() float64    { return longBlock }

func (n normal) interval(r *rand.Rand) float64 {
	for {
		if x := n.center + n.deviation*r.NormFloat64(); x > 0 {
			return x
		}
	}
}

// first needs z with a density proportional to (center+deviation*z)φ(z). It
// draws by rejection from (center+deviation*|z|)φ(z), which is a mixture of a
// normal and a two-sided Rayleigh distribution.
func (n normal) first(r *rand.Rand) float64 {
	rayleighWeight := n.deviation * math.Sqrt(2/math.Pi)
	for {
		z := r.NormFloat64()
		if r.Float64()*(n.center+rayleighWeight) >= n.center {
			z = math.Copysign(math.Sqrt(2*r.ExpFloat64()), z)
		}
		if x := n.center + n.deviation*z; r.Float64()*(n.center+n.deviation*math.Abs(z)) < x {
			return x * r.Float64()
		}
	}
}

// logNormal has a logarithm that is normal, with mean mu and deviation sigma.
type logNormal struct{ average, mu, sigma float64 }

func newLogNormal(mean, deviation float64) logNormal {
	variance := math.Log1p(deviation / mean * deviation / mean)
	return logNormal{mean, math.Log(mean) - variance/2, math.Sqrt(variance)}
}

func (l logNormal) mean() float64              { return l.average }
func (l logNormal) survival(t float64) float64 { return gaussAbove((math.Log(t) - l.mu) / l.sigma) }
func (logNormal) breaks() []float64            { return nil }

func (l logNormal) residual(t float64) float64 {
	z := (math.Log(t) - l.mu) / l.sigma
	return gaussAbove(z-l.sigma) - t/l.average*gaussAbove(z)
}

func (l logNormal) exceededBy(share float64) float64 {
	return math.Exp(l.mu + l.sigma*math.Sqrt2*math.Erfcinv(2*share))
}

func (l logNormal) first(r *rand.Rand) float64 {
	return math.Exp(l.mu+l.sigma*(l.sigma+r.NormFloat64())) * r.Float64()
}

// pareto exceeds t, from least on, with the chance (least/t)^shape.
type pareto struct{ least, shape float64 }

func (p pareto) mean() float64                    { return p.least * p.shape / (p.shape - 1) }
func (p pareto) survival(t float64) float64       { return math.Pow(p.least/max(t, p.least), p.shape) }
func (p pareto) breaks() []float64                { return []float64{p.least} }
func (p pareto) exceededBy(share float64) float64 { return p.least * math.Pow(share, -1/p.shape) }

func (p pareto) residual(t float64) float64 {
	if t < p.least {
		return 1 - t/p.mean()
	}
	return math.Pow(p.least/t, p.shape-1) / p.shape
}

func (p pareto) first(r *rand.Rand) float64 {
	return p.least * math.Exp(r.ExpFloat64()/(p.shape-1)) * (1 - r.Float64())
}
