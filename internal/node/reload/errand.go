package reload

import (
	"context"
	"time"
)

// errand is a change to the folder, which the goroutine that watches it makes and then loads.
type errand struct {
	change  func() error
	whole   string // the feed of a file that need not come to rest
	changed chan error
	loaded  chan struct{}
}

// Change calls change while no file is being read, and returns once what has changed is loaded or has failed.
// The feed whole, if one is named, is of a file that is put there in one piece. If the context ends, the loading goes on.
func (f *Folder) Change(ctx context.Context, whole string, change func() error) error {
	e := errand{change, whole, make(chan error, 1), make(chan struct{})}
	select {
	case f.errands <- e:
	case <-ctx.Done():
		return ctx.Err()
	}
	if err := <-e.changed; err != nil {
		return err
	}
	select {
	case <-e.loaded:
	case <-ctx.Done():
	}
	return nil
}

func (f *Folder) run(ctx context.Context, e errand) {
	defer close(e.loaded)
	e.changed <- e.change()
	f.relist(e.whole)
	f.look(ctx)
}

// relist does not wait for the files that are only read in another way.
func (f *Folder) relist(whole string) {
	rested := map[string]string{}
	for _, w := range f.files {
		if time.Since(w.seen) >= quiet {
			rested[w.feed] = w.file
		}
	}
	f.partners = f.Node.PartnersBases()
	f.fault = f.list()
	for _, w := range f.files {
		if w.feed == whole || rested[w.feed] == w.file || time.Since(w.Info().ModTime()) >= quiet {
			w.seen = time.Time{}
		}
	}
}
