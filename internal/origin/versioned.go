package origin

import "github.com/freshet-ndn/freshet/internal/ndn"

// namesVersion reports whether an Interest's name goes past its object's, to a
// version, a segment or a digest. It then asks for no head, whatever its flags.
func namesVersion(name ndn.Name) bool {
	_, last := name.Last()
	return last.Type == ndn.ComponentVersion || last.Type == ndn.ComponentSegment || last.Type == ndn.ComponentImplicitDigest
}
