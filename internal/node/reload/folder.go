package reload

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
)

const (
	// quiet is how long a file has not changed when it is taken to be whole.
	quiet = time.Second
	// retryAfter serves a fault that is not the file's, such as a full disk.
	retryAfter = time.Minute
	// originMark begins the origin of a watched feed. Then come the state of its file, and a digest of how that is read.
	originMark = "watched "
	// wholeFolder stands for the feeds while they cannot be listed.
	wholeFolder = "the watched folder"
)

var errChanging = errors.New("the file changed while it was read")

// Folder keeps a feed for each data file in and below a folder.
type Folder struct {
	Path    string
	Node    *node.Node
	Options ingest.Options
	// Guesses lets it write entries for new logs.
	Guesses bool

	errands     chan errand
	listedAt    time.Time
	state       uint64 // of the folder, when it was listed
	partners    string // as logs were then to be read
	files       []*watched
	fault       error // of the listing
	withdrawals withdrawals
}

// watched is one state of a file, and of what it is read by.
type watched struct {
	ingest.Listed
	feed, file, reading string
	masterData          []*watched
	seen                time.Time
	// mayLackEvents is set when a withdrawal was taken back after the file was loaded.
	mayLackEvents bool

	// The last attempt, if it failed. A newer state of the file has the error until it is tried itself.
	err      error
	triedAt  time.Time
	triedFor time.Time // when the feed had been loaded
}

func (w *watched) origin() string { return originMark + w.file + " " + w.reading }

// Begin loads what has changed while the server was down, before that answers anyone.
func (f *Folder) Begin(ctx context.Context) {
	f.errands = make(chan errand)
	if isWaiting := f.look(ctx); isWaiting {
		time.Sleep(quiet)
		f.look(ctx)
	}
}

// Watch follows the files until the context ends. An order has those that failed tried again.
func (f *Folder) Watch(ctx context.Context, orders <-chan os.Signal, _ *slog.Logger) {
	for pause := interval; ; {
		select {
		case <-ctx.Done():
			return
		case <-orders:
			f.listedAt = time.Time{}
			for _, w := range f.files {
				w.triedAt = time.Time{}
			}
		case e := <-f.errands:
			f.run(ctx, e)
		case <-time.After(pause):
		}
		began := time.Now()
		f.look(ctx)
		pause = min(max(interval, restPerLook*time.Since(began)), 2*quiet)
	}
}

// look reports whether a file has yet to come to rest.
func (f *Folder) look(ctx context.Context) (isWaiting bool) {
	partners := f.Node.PartnersBases()
	if state := stateOf([]string{f.Path}); state != f.state || partners != f.partners || time.Since(f.listedAt) > retryAfter {
		f.state, f.partners, f.listedAt = state, partners, time.Now()
		earlier := f.fault
		if f.fault = f.list(); f.fault != nil && earlier == nil {
			f.Node.Logger.Error("the watched folder cannot be read, so the data is stale", "error", f.fault)
		}
	}
	feeds := map[string]source.Feed{}
	if err := source.Read(ctx, f.Node.Config.Data, func(now source.Snapshot) error {
		for _, feed := range source.FeedsIn(now) {
			feeds[feed.Name] = feed
		}
		isTakenBack, err := f.withdrawals.follow(ctx, now)
		for _, w := range f.files {
			w.mayLackEvents = w.mayLackEvents || isTakenBack
		}
		return err
	}); err != nil {
		return false // the store's fault shows in every answer
	}
	f.guess(feeds)
	for _, w := range f.files {
		switch feed := feeds[w.feed]; {
		case f.fault != nil, ctx.Err() != nil:
		case feed.Origin == w.origin() && !w.mayLackEvents:
			w.err = nil
		case !w.isAtRest():
			isWaiting = true
		case time.Since(w.triedAt) > retryAfter || !feed.Loaded.Equal(w.triedFor):
			f.try(ctx, w, feed)
			f.publish(feeds)
		}
	}
	f.publish(feeds)
	return isWaiting
}

func (w *watched) isAtRest() bool {
	return time.Since(w.seen) >= quiet && !slices.ContainsFunc(w.masterData, func(list *watched) bool { return !list.isAtRest() })
}

func (f *Folder) publish(feeds map[string]source.Feed) {
	states := map[string]node.FileState{}
	for name, feed := range feeds {
		isWatched := strings.HasPrefix(feed.Origin, originMark)
		states[name] = node.FileState{IsWatched: isWatched, IsMissing: isWatched && f.files != nil}
	}
	for _, w := range f.files {
		_, isLeftOut := errors.AsType[*format.LeftOutError](w.err)
		states[w.feed] = node.FileState{IsWatched: true, Error: w.err, IsLeftOut: isLeftOut && feeds[w.feed].Triples == 0}
	}
	if f.fault != nil {
		states[wholeFolder] = node.FileState{Error: f.fault}
	}
	f.Node.Freshness.Set(states)
}

func fileState(info fs.FileInfo) string {
	return fmt.Sprintf("%d/%d", info.Size(), info.ModTime().UnixNano())
}

// list puts master data first, since logs are read by it.
func (f *Folder) list() error {
	listed, err := ingest.List([]string{f.Path}, f.Options)
	if err != nil {
		return err
	}
	var masterData, others []*watched
	for _, file := range listed {
		name, err := filepath.Rel(f.Path, file.Path)
		if err != nil {
			return err
		}
		if w := (&watched{Listed: file, feed: filepath.ToSlash(name), file: fileState(file.Info())}); !file.Info().Mode().IsRegular() {
			continue // reading a pipe could wait for ever
		} else if file.IsMasterData {
			masterData = append(masterData, w)
		} else {
			others = append(others, w)
		}
	}
	files, digests, earlier := slices.Concat(masterData, others), digests{}, map[string]*watched{}
	for _, w := range f.files {
		earlier[w.feed] = w
	}
	for _, w := range files {
		reading := fmt.Sprint(f.Options.Base, f.Options.Columns, f.Options.Sheets, f.Options.CodePage, f.Options.Supplied, digests.of(w.Settings))
		if w.IsLog || w.IsMasterData {
			reading += f.partners
		}
		for _, list := range masterData {
			if w.IsLog && list != w && list.Settings == w.Settings {
				w.masterData, reading = append(w.masterData, list), reading+digests.of(list.Path)
			}
		}
		w.reading = fmt.Sprintf("%.8x", sha256.Sum256([]byte(reading)))
		w.follow(earlier[w.feed], f.files == nil)
	}
	f.files = append([]*watched{}, files...)
	return nil
}

func (w *watched) follow(earlier *watched, isFirstLook bool) {
	switch w.seen = time.Now(); {
	case earlier != nil && earlier.origin() == w.origin():
		w.seen, w.err, w.triedAt, w.triedFor = earlier.seen, earlier.err, earlier.triedAt, earlier.triedFor
		w.mayLackEvents = earlier.mayLackEvents
	case earlier != nil:
		w.err = earlier.err
	case isFirstLook && w.Info().ModTime().Before(w.seen):
		w.seen = w.Info().ModTime()
	}
}

// digests go by content, since master data is often exported again unchanged.
type digests map[string]string

func (d digests) of(path string) string {
	if _, isKnown := d[path]; !isKnown && path != "" {
		sum := sha256.New()
		if file, err := os.Open(path); err == nil { // reading it will fail too
			_, _ = io.Copy(sum, file)
			file.Close()
		}
		d[path] = string(sum.Sum(nil))
	}
	return d[path]
}

func (f *Folder) try(ctx context.Context, w *watched, feed source.Feed) {
	loaded, err := f.load(ctx, w, feed)
	if errors.Is(err, errChanging) || ctx.Err() != nil {
		return
	}
	if errors.As(err, new(*source.CutError)) {
		err = fmt.Errorf("%w with pets load --server URL --feed %q --replace --force FILE", err, w.feed)
	}
	isRepeat := w.err != nil && !w.triedAt.IsZero()
	w.err, w.triedAt, w.triedFor = err, time.Time{}, feed.Loaded
	switch {
	case err == nil:
		w.mayLackEvents = false
		f.Node.Logger.Info("loaded", "feed", w.feed, "added", loaded.Added, "removed", loaded.Removed, "kept", loaded.Kept)
		return
	case isRepeat:
	case errors.As(err, new(*format.LeftOutError)):
		f.Node.Logger.Warn(err.Error(), "feed", w.feed)
	default:
		f.Node.Logger.Error("a watched file was not loaded, so the data is stale", "feed", w.feed, "error", err)
	}
	w.triedAt = time.Now()
}

func (f *Folder) load(ctx context.Context, w *watched, feed source.Feed) (loaded ingest.Loaded, err error) {
	var lists []ingest.Listed
	for _, list := range w.masterData {
		if list.err != nil {
			w.seen = time.Now()
			return loaded, cmp.Or(w.err, errChanging) // the list's own error makes the data stale
		}
		lists = append(lists, list.Listed)
	}
	editor, err := f.Node.Edit(ctx, access.Caller{Rights: access.Read | access.Private | access.Write})
	if err != nil {
		return loaded, err
	}
	defer editor.Close()
	// A file that is only read in another way is no cut export.
	isSameFile := strings.HasPrefix(feed.Origin, originMark+w.file+" ")
	into := ingest.Into{
		Feed:    source.Feed{Name: w.feed, Loaded: w.Info().ModTime(), Every: w.Every, Origin: w.origin()},
		Replace: true, IsWhole: isSameFile, Force: isSameFile && feed.Kept == 0, KeepBareNames: true,
	}
	if into.Feed.Loaded.After(time.Now()) {
		into.Feed.Loaded = time.Now()
	}
	options := f.Options
	options.Warn = func(warning error) { f.Node.Logger.Warn(warning.Error(), "feed", w.feed) }
	return editor.Load(ctx, func(options ingest.Options, emit format.Emit) (rdf.Prefixes, error) {
		prefixes, err := w.Beside(lists)(options, emit)
		if now, statErr := os.Stat(w.Path); statErr != nil || fileState(now) != w.file {
			return nil, errChanging
		}
		return options.Supplied.Over(prefixes), err
	}, options, into)
}
