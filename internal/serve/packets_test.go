package serve

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/freshet-ndn/freshet/internal/store"
)

func TestAWriteThatCannotBeReadBackKeepsItsOwnHead(t *testing.T) {
	o, content := start(t, Config{}), pattern(2*store.SegmentSize)
	w, err := o.admit(today)
	check(t, err)
	uploaded, err := o.store.Upload(bytes.NewReader(content))
	check(t, err)
	blobs, err := filepath.Glob(filepath.Join(o.config.Dir, "*", "????????????????"))
	if err != nil || len(blobs) != 1 {
		t.Fatalf("the content is in %v: %v", blobs, err)
	}
	check(t, os.Rename(blobs[0], blobs[0]+".away"))
	o.store.Put(today, uploaded, nil, o.onStored(w))
	_, err = o.await(t.Context(), w)
	check(t, err)
	announced := o.packets.sign(subject{object: today}, w.object, 0, w.object.First())
	if o.head(today) != nil {
		t.Error("a head was served without its content")
	}

	check(t, os.Rename(blobs[0]+".away", blobs[0]))
	served, err := o.packets.encode(subject{object: today}, w.object, 0)
	if err != nil || !bytes.Equal(announced, served) {
		t.Errorf("one version has two heads, of %d and %d bytes: %v", len(announced), len(served), err)
	}
}
