package writeapi

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestAWriteWaitsForAnOriginThatIsStarting(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "news")
	c, err := NewClient(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	ended := make(chan error, 1)
	go func() {
		_, err := c.Delete(t.Context(), today)
		ended <- err
	}()
	time.Sleep(3 * redialPause)
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	listener, err := Listen(dir)
	if err != nil {
		t.Fatal(err)
	}
	server := &httptest.Server{Listener: listener, Config: &http.Server{Handler: Handler(counter{})}}
	server.Start()
	defer server.Close()
	if err := <-ended; err != nil {
		t.Error(err)
	}
}
