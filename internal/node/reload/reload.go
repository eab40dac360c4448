// Package reload reads a server's files again when they change, or when it is told to.
package reload

import (
	"context"
	"fmt"
	"hash/fnv"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"time"
)

const (
	// interval is how often files are looked at. Asking the system for events would
	// miss a swapped link, as Kubernetes makes, and a change on a network drive.
	interval = 200 * time.Millisecond
	// restPerLook keeps a large folder from taking more than a twentieth of a core.
	restPerLook = 20
)

// Part is something that is read from files, and can be replaced while the server runs.
type Part struct {
	Name string
	// Paths lists its files and folders.
	Paths func() []string
	// Load puts what they hold in force or, with an error, changes nothing.
	Load func(context.Context) error

	loaded uint64 // the state of the files before they were last read
}

// Note is called before the files are first read, so that no later change is missed.
func (p *Part) Note() *Part {
	p.loaded = stateOf(p.Paths())
	return p
}

// Watch loads a part when its files have changed and come to rest, and at each
// order, until the context ends.
func (p *Part) Watch(ctx context.Context, orders <-chan os.Signal, logger *slog.Logger) {
	for pause, last := interval, p.loaded; ; {
		ordered := false
		select {
		case <-ctx.Done():
			return
		case <-orders:
			ordered = true
		case <-time.After(pause):
		}
		began := time.Now()
		state := stateOf(p.Paths())
		pause = max(interval, restPerLook*time.Since(began))
		if ordered || state != p.loaded && state == last {
			p.loaded = state
			if err := p.Load(ctx); err == nil {
				logger.Info("reloaded", "part", p.Name)
			} else if ctx.Err() == nil {
				logger.Error("a reload failed, and the old files stay in force", "part", p.Name, "error", err)
			}
		}
		last = state
	}
}

// CanBeReadAgain reports whether no path is standard input or a pipe.
func CanBeReadAgain(paths ...string) bool {
	for _, path := range paths {
		if info, err := os.Stat(path); path == "-" || err == nil && !info.IsDir() && !info.Mode().IsRegular() {
			return false
		}
	}
	return true
}

// stateOf sums up the name, size and time of each file in and below some paths.
func stateOf(paths []string) uint64 {
	sum := fnv.New64a()
	eachFile(paths, func(path string, info fs.FileInfo) {
		fmt.Fprintln(sum, path, info.Size(), info.ModTime().UnixNano(), info.Mode())
	})
	return sum.Sum64()
}

func eachFile(paths []string, each func(path string, info fs.FileInfo)) {
	for _, path := range paths {
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			path = resolved
		}
		_ = filepath.WalkDir(path, func(path string, _ fs.DirEntry, _ error) error { // a file that is gone is a state too
			if info, err := os.Stat(path); err == nil && !info.IsDir() {
				each(path, info)
			}
			return nil
		})
	}
}

// Newest is when any file in and below some paths was last changed.
func Newest(paths []string) (newest time.Time) {
	eachFile(paths, func(_ string, info fs.FileInfo) {
		if info.ModTime().After(newest) {
			newest = info.ModTime()
		}
	})
	return newest
}
