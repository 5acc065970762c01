// Package interop tests the freshet binary against programs written by others.
//
// A test skips if its program is absent, unless CI=true. NDNts needs Node and
// "npm ci" in the ndnts folder; ndnload's source is looked for beside the folder
// that FRESHET_CORPUS names, and its test always skips if that is not set.
package interop
