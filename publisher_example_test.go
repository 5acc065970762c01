package freshet_test

import (
	"context"
	"errors"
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

func ExampleIfVersion() {
	uri, dir, stop := startNetwork()
	defer stop()
	ctx := context.Background()
	publisher, err := freshet.NewPublisher(dir)
	check(err)
	defer publisher.Close()
	client, err := freshet.Dial(ctx, uri)
	check(err)
	defer client.Close()

	_, err = publisher.Put(ctx, "/news/count", strings.NewReader("1"), freshet.WithContentType("text/plain"))
	check(err)
	object, err := client.Get(ctx, "/news/count")
	check(err)
	defer object.Body.Close()
	fmt.Println(object.ContentType)

	for range 2 {
		_, err = publisher.Put(ctx, object.Name, strings.NewReader("2"), freshet.IfVersion(object.Version))
		fmt.Println("conflict:", errors.Is(err, freshet.ErrConflict))
	}
	// Output:
	// text/plain
	// conflict: false
	// conflict: true
}
