package ndn

import "time"

// After is now plus a wait that is not negative, or Never if that is too late to represent.
func After(now, wait time.Duration) time.Duration {
	if later := now + wait; later >= now {
		return later
	}
	return Never
}
