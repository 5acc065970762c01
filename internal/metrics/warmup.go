package metrics

// Warmup is the verdict on a run's warm-up.
type Warmup struct {
	TooShort bool
	// Evidence says why, as a clause for people. It is empty unless TooShort.
	Evidence string
}
