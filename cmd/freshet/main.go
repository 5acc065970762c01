// Freshet is a Named Data Networking cache for content that changes.
package main

import (
	"os"

	"github.com/freshet-ndn/freshet/internal/cli"
)

func main() { os.Exit(cli.Main()) }
