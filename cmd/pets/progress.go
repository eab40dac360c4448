package main

import (
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress shows a bar for one stage of a load after another, on a terminal only.
type progress struct {
	mu       sync.Mutex // an upload reads its files in another goroutine
	terminal io.Writer  // nil if there is none, or after clear
	stage    string
	bar      *progressbar.ProgressBar
}

func newProgress(w io.Writer) *progress {
	if isTerminal(w) {
		return &progress{terminal: w}
	}
	return &progress{}
}

func (p *progress) reading(read, total int64) {
	p.show("reading", read, total, progressbar.OptionShowBytes(true))
}

func (p *progress) writing(share float64) {
	const steps = 1000
	p.show("writing", int64(share*steps), steps, progressbar.OptionShowBytes(false))
}

// show takes a total of -1 as unknown. It leaves a bar just short of its end,
// where the bar would vanish while the work goes on.
func (p *progress) show(stage string, done, total int64, unit progressbar.Option) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.terminal == nil || total == 0 {
		return
	}
	if stage != p.stage {
		p.removeBar()
		p.stage, p.bar = stage, progressbar.NewOptions64(total, unit, progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(stage), progressbar.OptionSetWidth(30), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionClearOnFinish())
	}
	if total > 0 {
		done = min(done, total-1)
	}
	_ = p.bar.Set64(done) // a bar that cannot be drawn does not fail a load
}

func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.removeBar()
	p.terminal = nil
}

func (p *progress) removeBar() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
