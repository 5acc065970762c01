package writeapi

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

var today = ndn.MustParseName("/news/today")

// counter takes up to a mebibyte, and reports what it was given.
type counter struct{}

func (counter) Put(_ context.Context, name ndn.Name, content io.Reader, _ int64, _ ...Option) (Result, error) {
	size, err := io.Copy(io.Discard, io.LimitReader(content, 1<<20))
	if size == 1<<20 {
		err = &Error{http.StatusRequestEntityTooLarge, "too large"}
	}
	return Result{Name: name.String(), Version: 1, Size: size}, err
}

func (counter) Delete(_ context.Context, name ndn.Name, _ ...Option) (Result, error) {
	return Result{Name: name.String(), Version: 2}, nil
}

func clientOf(t *testing.T, handler http.Handler) *Client {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	c, err := NewClient(server.URL + "/")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

func TestNamesAndContentCrossTCP(t *testing.T) {
	c := clientOf(t, Handler(counter{}))
	for b := range 256 {
		name := ndn.MustParseName("/.../9=x").Append(ndn.ComponentGeneric, []byte{byte(b)})
		text := strings.Repeat("x", b*200)
		var content io.Reader = strings.NewReader(text)
		if b%2 == 1 {
			content = io.MultiReader(content) // hides the size
		}
		if got, err := c.Put(t.Context(), name, content); err != nil || got != (Result{Name: name.String(), Version: 1, Size: int64(len(text))}) {
			t.Fatalf("%v: %+v, %v", name, got, err)
		}
	}
	if got, err := c.Delete(t.Context(), today); err != nil || got.Version != 2 {
		t.Fatalf("%+v, %v", got, err)
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	c := clientOf(t, Handler(counter{}))
	broken := errors.New("broken source")
	if _, err := c.Put(t.Context(), today, io.MultiReader(strings.NewReader("half"), iotest.ErrReader(broken))); !errors.Is(err, broken) {
		t.Errorf("a failing reader: %v", err)
	}
	_, err := c.Put(t.Context(), today, io.MultiReader(strings.NewReader(strings.Repeat("x", 32<<20))))
	if refusal, ok := errors.AsType[*Error](err); !ok || !refusal.IsBadInput() {
		t.Errorf("a refusal in mid-stream: %v", err)
	}
	other := clientOf(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "{}") }))
	if _, err := other.Delete(t.Context(), today); err == nil || !strings.Contains(err.Error(), "does not answer as an origin does") {
		t.Errorf("another server: %v", err)
	}
	for _, origin := range []string{"", "unix:///tmp/s", "http://", "http://127.0.0.1/news", "http://me:secret@127.0.0.1"} {
		if _, err := NewClient(origin); err == nil {
			t.Errorf("%q was taken for an origin", origin)
		}
	}
}

func TestTheHandlerRefusesWhatItWouldMisread(t *testing.T) {
	for _, c := range []struct {
		method, target, header string
		status                 int
	}{
		{http.MethodGet, "/news/a", "Accept", http.StatusMethodNotAllowed},
		{"PURGE", "/news/a", "Accept", http.StatusNotImplemented},
		{http.MethodDelete, "/news/a", "Content-Range", http.StatusOK},
		{http.MethodPut, "/news/a?b", "Accept", http.StatusBadRequest},
		{http.MethodPut, "/news/v=x", "Accept", http.StatusBadRequest},
		{http.MethodPut, "/news/a", "Content-Range", http.StatusBadRequest},
		{http.MethodPut, "/news/a", "Content-Type", http.StatusBadRequest},
		{http.MethodPut, "/news/a", "Content-Encoding", http.StatusUnsupportedMediaType},
	} {
		request, response := httptest.NewRequest(c.method, c.target, nil), httptest.NewRecorder()
		request.Header.Set(c.header, "*")
		if Handler(counter{}).ServeHTTP(response, request); response.Code != c.status ||
			c.status == http.StatusMethodNotAllowed && response.Header().Get("Allow") != "PUT, DELETE" {
			t.Errorf("%+v: got %d %s", c, response.Code, response.Body)
		}
	}
}

func TestACodingOnAnyLineIsRefusedWithWhatIsAccepted(t *testing.T) {
	request, response := httptest.NewRequest(http.MethodPut, "/news/a", nil), httptest.NewRecorder()
	request.Header["Content-Encoding"] = []string{"identity", "gzip"}
	Handler(counter{}).ServeHTTP(response, request)
	if response.Code != http.StatusUnsupportedMediaType || response.Header().Get("Accept-Encoding") != "identity" {
		t.Errorf("got %d with %v", response.Code, response.Header())
	}
}
