package sim

import "testing"

// BenchmarkScale runs the start of the example of 10,000 routers.
func BenchmarkScale(b *testing.B) {
	for _, scheme := range []string{"pior", "strict"} {
		b.Run(scheme, func(b *testing.B) {
			s := load(b, "../../examples/scale.yaml", "consistency.scheme="+scheme, "warmup=0", "requests=200000")
			for b.Loop() {
				run(b, s)
			}
		})
	}
}
