package admin

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"pets/internal/base/safefile"
	"pets/internal/ingest/logs"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/source"
)

// Upload is a file that is sent for the watched folder.
type Upload struct {
	// Name is its path in the folder, which names its feed.
	Name string
	// Body is nil for the file that is there, whose reading is to be looked at or mended.
	Body  io.Reader
	Mends logs.Mends
}

var staff = access.Caller{Rights: access.Read | access.Private | access.Write}

// pathOf refuses what would lead out of the folder, or what the folder would pass over.
func (a *Admin) pathOf(name string) (string, error) {
	if a.Folder == nil {
		return "", refusal(Fixed, "this server watches no folder: make a home with pets init, or give --watch FOLDER")
	}
	isHidden := func(part string) bool { return strings.HasPrefix(part, ".") || strings.HasPrefix(part, "~$") }
	local, err := filepath.Localize(name)
	if err != nil || source.CheckFeedName(name) != nil || slices.ContainsFunc(strings.Split(name, "/"), isHidden) {
		return "", refusal(Invalid, "%.100q cannot name a file of the data folder", name)
	} else if strings.EqualFold(path.Base(name), logs.FileName) {
		return "", refusal(Invalid, "%s is no data: the server writes it, from what you say of each table", logs.FileName)
	}
	return filepath.Join(a.Folder.Path, local), nil
}

// staged is a file that has come, in a folder of its own which the watcher passes over.
type staged struct {
	Upload
	folder, path, target string
	// settings is the logs.yaml that it will be read by, with its text before and, if that changes, after.
	settings      string
	before, after []byte
}

func (a *Admin) stage(file Upload) (_ *staged, err error) {
	s := &staged{Upload: file}
	if s.target, err = a.pathOf(file.Name); err != nil {
		return nil, err
	}
	if info, err := os.Stat(s.target); err == nil && !info.Mode().IsRegular() {
		return nil, refusal(Invalid, "%s is a folder", file.Name)
	}
	body := file.Body
	if body == nil {
		stored, err := os.Open(s.target)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, refusal(Missing, "the data folder has no file %s", file.Name)
		} else if err != nil {
			return nil, err
		}
		defer stored.Close()
		body = stored
	}
	a.sweep()
	if s.folder, err = os.MkdirTemp(a.Folder.Path, stagingMark); err != nil {
		return nil, err
	}
	s.path, s.settings = filepath.Join(s.folder, filepath.FromSlash(file.Name)), a.settingsFor(s.target)
	if err = os.MkdirAll(filepath.Dir(s.path), 0o700); err == nil {
		err = safefile.Copy(s.path, body)
	}
	if err == nil {
		s.before, err = readIfThere(s.settings)
	}
	if err != nil {
		s.discard()
		return nil, err
	}
	return s, nil
}

const stagingMark = ".incoming-"

// sweep removes what a crash has left.
func (a *Admin) sweep() {
	entries, _ := os.ReadDir(a.Folder.Path) // staging fails too
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), stagingMark) && a.Now().Sub(info.ModTime()) > 24*time.Hour {
			os.RemoveAll(filepath.Join(a.Folder.Path, entry.Name()))
		}
	}
}

func (s *staged) discard() { os.RemoveAll(s.folder) }

func readIfThere(path string) ([]byte, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return text, err
}

// settingsFor is the nearest logs.yaml above a file, or else the place for one.
func (a *Admin) settingsFor(file string) string {
	top := filepath.Clean(a.Folder.Path)
	for folder := filepath.Dir(file); folder != top && a.Folder.Options.Logs == ""; folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, logs.FileName)); err == nil {
			return filepath.Join(folder, logs.FileName)
		}
	}
	return cmp.Or(a.Folder.Options.Logs, filepath.Join(top, logs.FileName))
}

// Loaded is how it stands with a feed.
type Loaded struct {
	Name    string `json:"name"`
	Triples int    `json:"triples"`
	Error   string `json:"error,omitempty"`
}

// PutFile adds a file to the watched folder or replaces one, and loads it. One that cannot be read changes nothing.
func (a *Admin) PutFile(ctx context.Context, file Upload) (Loaded, error) {
	s, err := a.stage(file)
	if err != nil {
		return Loaded{}, err
	}
	defer s.discard()
	if reading, err := a.read(ctx, s); err != nil {
		return Loaded{}, err
	} else if reading.Error != "" {
		return Loaded{}, refusal(Invalid, "%s", reading.Error)
	}
	whole := file.Name
	if file.Body == nil {
		whole = "" // another program may be writing it
	}
	if err := a.Folder.Change(ctx, whole, s.commit); err != nil {
		return Loaded{}, err
	}
	feed, err := a.feed(ctx, file.Name)
	loaded := Loaded{Name: file.Name, Triples: feed.Triples}
	if feed.Error != nil {
		loaded.Error = feed.Error.Error()
	}
	return loaded, err
}

func (s *staged) commit() error {
	if now, err := readIfThere(s.settings); err != nil {
		return err
	} else if !bytes.Equal(now, s.before) {
		return refusal(Taken, "%s was changed meanwhile: send the file again", logs.FileName)
	}
	if err := os.MkdirAll(filepath.Dir(s.target), 0o750); err != nil {
		return err
	}
	if s.after != nil {
		if err := safefile.Write(s.settings, s.after); err != nil {
			return err
		}
	}
	if s.Body == nil {
		return nil
	}
	return safefile.Move(s.path, s.target)
}

// feed has no name if there is none.
func (a *Admin) feed(ctx context.Context, name string) (found node.FeedState, err error) {
	err = source.Read(ctx, a.Node.Config.Data, func(now source.Snapshot) error {
		for _, feed := range a.Node.Freshness.FeedsOf(now) {
			if feed.Name == name {
				found = feed
			}
		}
		return nil
	})
	return found, err
}

// RemoveFile takes a feed away, and deletes its file if it has one in the watched folder.
func (a *Admin) RemoveFile(ctx context.Context, name string) error {
	if feed, err := a.feed(ctx, name); err != nil {
		return err
	} else if feed.Name == "" {
		return refusal(Missing, "there is no feed %.100q", name)
	}
	editor, err := a.Node.Edit(ctx, staff)
	if errors.Is(err, node.ErrReadOnly) {
		return refusal(Fixed, "%v", err)
	} else if err != nil {
		return err
	}
	defer editor.Close()
	removeFeed := func() error {
		if _, err := editor.RemoveFeed(ctx, name); !errors.Is(err, source.ErrNoFeed) { // as for a file that never loaded
			return err
		}
		return nil
	}
	file, err := a.pathOf(name)
	if err != nil {
		return removeFeed()
	}
	return a.Folder.Change(ctx, "", func() error {
		err := removeFeed()
		if info, statErr := os.Stat(file); err == nil && statErr == nil && info.Mode().IsRegular() {
			return os.Remove(file)
		}
		return err
	})
}
