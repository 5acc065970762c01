package serve

import (
	"crypto/x509"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/writeapi"
)

func TestWritesOverTLSNeedTheToken(t *testing.T) {
	const token = "0123456789abcdef"
	lender := httptest.NewTLSServer(nil) // of a certificate for 127.0.0.1
	lender.Close()
	roots := x509.NewCertPool()
	roots.AddCert(lender.Certificate())
	o := start(t, Config{HTTP: HTTPConfig{Address: "0", Token: token, Certificate: &lender.TLS.Certificates[0]}})
	put := func(options ...writeapi.ClientOption) error {
		writer, err := writeapi.NewClient(o.URL(), options...)
		check(t, err)
		defer writer.Close()
		_, err = writer.Put(t.Context(), today, strings.NewReader("x"))
		return err
	}
	wantStatus(t, put(writeapi.WithRoots(roots)), http.StatusUnauthorized, "only with its token")
	wantStatus(t, put(writeapi.WithRoots(roots), writeapi.WithToken(token+"0")), http.StatusUnauthorized, "not the origin's token")
	if err := put(writeapi.WithToken(token)); err == nil || !strings.Contains(err.Error(), "cannot trust") {
		t.Errorf("an unknown authority: %v", err)
	}
	if o.head(today).Version != 0 {
		t.Fatal("a refused write was stored")
	}
	check(t, put(writeapi.WithRoots(roots), writeapi.WithToken(token)))
}

func TestOnlyAPutThatCreatesIsAnswered201(t *testing.T) {
	handler := start(t, Config{}).Handler()
	for i, step := range []struct {
		method string
		status int
	}{
		{http.MethodDelete, http.StatusOK}, {http.MethodPut, http.StatusCreated}, {http.MethodPut, http.StatusOK},
		{http.MethodDelete, http.StatusOK}, {http.MethodPut, http.StatusCreated},
	} {
		response := httptest.NewRecorder()
		if handler.ServeHTTP(response, httptest.NewRequest(step.method, today.String(), nil)); response.Code != step.status {
			t.Errorf("step %d, %+v: got %d", i, step, response.Code)
		}
	}
}
