package cli

import "runtime/debug"

// version is the module version that Go stamped on the program, which names the
// commit if it was built in a clone.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
