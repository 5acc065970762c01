package freshet_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/freshet-ndn/freshet"
)

func ExamplePublisher() {
	_, originDir, stop := startNetwork()
	defer stop()
	ctx := context.Background()

	publisher, err := freshet.NewPublisher(originDir)
	check(err)
	defer publisher.Close()

	written, err := publisher.Put(ctx, "/news/today", strings.NewReader("Rain."))
	check(err)
	deleted, err := publisher.Delete(ctx, "/news/today")
	check(err)
	fmt.Println("the deletion is the newer version:", deleted > written)

	_, err = publisher.Put(ctx, "/sport/today", strings.NewReader("A draw."))
	fmt.Println(err)
	// Output:
	// the deletion is the newer version: true
	// /sport/today is not under this origin's prefix, /news
}
