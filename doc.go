// Package freshet reads and publishes objects that change, over Named Data
// Networking.
//
// An object has a name, such as /news/today, and a new version for each write.
// A [Client] reads objects from the nearest cache, and a [Publisher] writes them
// through their origin.
//
// Under an origin's default scheme, strict, reads and writes of one name are
// linearizable for every client joined to the origin by Freshet routers: a read
// that begins after a write has returned sees that write or a later one. A router
// that is cut off from the origin fails a read rather than answer it stale.
package freshet
