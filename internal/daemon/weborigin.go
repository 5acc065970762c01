package daemon

import (
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// anyPage is the web origin that stands for all.
const anyPage = "*"

// ParseWebOrigin reads a page's origin, such as https://example.org, or "*".
// It returns the form that browsers send.
func ParseWebOrigin(text string) (string, error) {
	if text == anyPage {
		return text, nil
	}
	origin := strings.TrimSuffix(strings.ToLower(text), "/")
	page, err := url.Parse(origin)
	if err != nil || page.Hostname() == "" || origin != page.Scheme+"://"+page.Host || strings.Contains(origin, anyPage) {
		return "", errors.New(`expected a scheme and a host, such as https://example.org:8443, or "*" for every page`)
	}
	switch page.Scheme {
	case "http":
		return strings.TrimSuffix(origin, ":80"), nil
	case "https":
		return strings.TrimSuffix(origin, ":443"), nil
	}
	return origin, nil
}

// admitPage reports whether the page behind a request, if there is one, may have a face.
func (d *Driver) admitPage(r *http.Request, overLoopback bool) bool {
	origin := strings.ToLower(r.Header.Get("Origin"))
	d.mu.Lock()
	defer d.mu.Unlock()
	if origin == "" || mayConnect(origin, r.Host, overLoopback, d.options.WebOrigins) {
		return true
	}
	d.counters.PagesRefused++
	// Logged at each doubling, so that a flood cannot fill the log.
	if count := d.counters.PagesRefused; count&(count-1) == 0 {
		d.log.Warn("refused a page that web-origins does not list", "origin", origin, "refused", count)
	}
	return false
}

func mayConnect(origin, host string, overLoopback bool, listed []string) bool {
	if slices.Contains(listed, anyPage) || slices.Contains(listed, origin) {
		return true
	}
	page, err := url.Parse(origin)
	if err != nil || page.Hostname() == "" {
		return false
	}
	if ip, err := netip.ParseAddr(page.Hostname()); err == nil && ip.IsLoopback() || page.Hostname() == "localhost" {
		return true
	}
	// Any site can point its own name at the loopback address, and so be the same host.
	return !overLoopback && strings.EqualFold(page.Hostname(), (&url.URL{Host: host}).Hostname())
}

// isOnBehalf reports whether a browser or a proxy made a request. Its address then
// says nothing of whose packets will follow, so the face is not a local one.
func isOnBehalf(r *http.Request) bool {
	return slices.ContainsFunc([]string{"Origin", "Forwarded", "X-Forwarded-For", "X-Real-Ip", "Via"}, func(header string) bool {
		return r.Header[header] != nil
	})
}
