package cli

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progressBar shows work done and time left. It is safe for concurrent use. It
// ignores errors in drawing, which are no reason to stop the work.
type progressBar struct {
	bar *progressbar.ProgressBar // nil where there is no terminal to draw on
}

func newProgressBar(w io.Writer, label string, total int64) progressBar {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return progressBar{}
	}
	return progressBar{progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(label),
		progressbar.OptionSetWidth(30),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)}
}

func (p progressBar) advance(steps int64) {
	if p.bar != nil {
		_ = p.bar.Add64(steps)
	}
}

func (p progressBar) erase() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
