package report

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/freshet-ndn/freshet/internal/testenv"
)

func startBrowser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.Flag("disable-gpu", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // as root it starts no other way
	)
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

// inspection finds, by the browser's own measure, the text in figures that is clipped or overlaps.
const inspection = `(() => {
	const faults = [], figures = document.querySelectorAll("figure svg");
	for (const svg of figures) {
		const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
		texts.forEach((text, i) => {
			const a = text.getBoundingClientRect();
			if (a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom)
				faults.push("clipped: " + text.textContent);
			for (const other of texts.slice(0, i)) {
				const b = other.getBoundingClientRect();
				if (Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top) > 2)
					faults.push("overlap: " + text.textContent + " and " + other.textContent);
			}
		});
	}
	const textsOf = selector => [...document.querySelectorAll(selector)].map(e => e.textContent);
	return {faults, scripts: document.scripts.length, labels: textsOf("svg text"), cells: textsOf("td")};
})()`

type seen struct {
	Faults  []string `json:"faults"`
	Scripts int      `json:"scripts"`
	Labels  []string `json:"labels"`
	Cells   []string `json:"cells"`
}

// watch returns a function that gives the requests and console messages since its last call.
func watch(ctx context.Context, t *testing.T) func() []string {
	var (
		lock   sync.Mutex
		events []string
	)
	check(t, chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			events = append(events, "request "+e.Request.URL)
		case *log.EventEntryAdded:
			events = append(events, "console "+e.Entry.Text)
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown:
			events = append(events, fmt.Sprintf("console %+v", e))
		}
	}))
	return func() (since []string) {
		lock.Lock()
		defer lock.Unlock()
		since, events = events, nil
		return since
	}
}

func TestInABrowser(t *testing.T) {
	ctx := startBrowser(t)
	dir, _ := simulate(t)
	page, _ := describe(t, dir)
	check(t, page.Write(filepath.Join(dir, "report.html")))
	server := httptest.NewServer(http.FileServer(http.Dir(dir)))
	defer server.Close()
	events := watch(ctx, t)
	open := func(name string) seen {
		check(t, chromedp.Do(ctx, chromedp.Navigate(server.URL+"/"+name)))
		found, err := chromedp.Run(ctx, chromedp.Evaluate[seen](inspection))
		check(t, err)
		return found
	}

	found := open("report.html")
	if got := events(); !slices.Equal(got, []string{"request " + server.URL + "/report.html"}) {
		t.Errorf("want the page's own request and nothing else, got %q", got)
	}
	if len(found.Faults) > 0 || found.Scripts > 0 {
		t.Errorf("%d scripts, and the faults %q", found.Scripts, found.Faults)
	}
	for _, name := range hostileNames {
		if !slices.Contains(found.Labels, name) || !slices.Contains(found.Cells, name) {
			t.Errorf("%s is not text in both the map and a table", name)
		}
	}

	// A faulty page shows that these checks can fail.
	const faulty = `<img src="absent.png"><figure><svg><text x="-9" y="20">one</text><text y="20">two</text></svg></figure><script>throw 1</script>`
	check(t, os.WriteFile(filepath.Join(dir, "faulty.html"), []byte(faulty), 0o666))
	found = open("faulty.html")
	got := events()
	if len(found.Faults) != 2 || !slices.Contains(got, "request "+server.URL+"/absent.png") ||
		!slices.ContainsFunc(got, func(event string) bool { return strings.HasPrefix(event, "console") }) {
		t.Errorf("a faulty page gave the faults %q and the events %q", found.Faults, got)
	}
}
