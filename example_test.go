package freshet_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/freshet-ndn/freshet"
)

// A read that begins after a write has returned sees it, although the router
// had cached the version before.
func Example() {
	routerURI, originDir, stop := startNetwork()
	defer stop()
	ctx := context.Background()

	publisher, err := freshet.NewPublisher(originDir)
	check(err)
	defer publisher.Close()
	client, err := freshet.Dial(ctx, routerURI)
	check(err)
	defer client.Close()

	for _, forecast := range []string{"rain\n", "sun\n"} {
		_, err := publisher.Put(ctx, "/news/weather", strings.NewReader(forecast))
		check(err)

		object, err := client.Get(ctx, "/news/weather")
		check(err)
		_, err = io.Copy(os.Stdout, object.Body)
		check(err)
		object.Body.Close()
	}
	// Output:
	// rain
	// sun
}

func ExampleClient_Get_notFound() {
	routerURI, _, stop := startNetwork()
	defer stop()
	ctx := context.Background()

	client, err := freshet.Dial(ctx, routerURI)
	check(err)
	defer client.Close()

	if _, err := client.Get(ctx, "/news/tomorrow"); errors.Is(err, freshet.ErrNotFound) {
		fmt.Println(err)
	}
	// Output: get /news/tomorrow: not found
}

func ExampleClient_Watch() {
	routerURI, originDir, stop := startNetwork()
	defer stop()
	ctx := context.Background()

	publisher, err := freshet.NewPublisher(originDir)
	check(err)
	defer publisher.Close()
	client, err := freshet.Dial(ctx, routerURI)
	check(err)
	defer client.Close()

	_, err = publisher.Put(ctx, "/news/alert", strings.NewReader("flood"))
	check(err)

	for change, err := range client.Watch(ctx, "/news/alert") {
		check(err)
		if change.Deleted {
			fmt.Println(change.Name, "is over")
			break
		}
		fmt.Println(change.Name, "is in force")
		_, err = publisher.Delete(ctx, change.Name)
		check(err)
	}
	// Output:
	// /news/alert is in force
	// /news/alert is over
}
