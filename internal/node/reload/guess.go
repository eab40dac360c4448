package reload

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"pets/internal/base/safefile"
	"pets/internal/ingest"
	"pets/internal/ingest/logs"
	"pets/internal/source"
)

// guess gives new logs their entries in the folder's logs.yaml. One that leaves a question gets none, and so fails to load.
func (f *Folder) guess(feeds map[string]source.Feed) {
	if !f.Guesses || f.fault != nil || f.Options.Logs != "" || f.Options.Columns != nil {
		return
	}
	path := filepath.Join(f.Path, logs.FileName)
	var tables []string
	for _, w := range f.files {
		if w.IsTableWithoutEntry && (w.Settings == "" || w.Settings == path) && w.isAtRest() && w.triedAt.IsZero() && feeds[w.feed].Origin != w.origin() {
			tables = append(tables, w.Path)
		}
	}
	if tables == nil {
		return
	}
	if isWritten, err := f.addEntries(path, tables); err != nil {
		f.Node.Logger.Warn("new logs could not be given entries in "+logs.FileName, "error", err)
	} else if isWritten {
		f.relist("")
	}
}

func (f *Folder) addEntries(path string, tables []string) (isWritten bool, err error) {
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) || !logs.TakesGuesses(text) {
		return false, err
	}
	editor, err := logs.NewEditor(text, f.Node.Config.Engine.Name, logs.Mends{})
	if err != nil {
		return false, err
	}
	options := f.Options
	editor.OnlyIfSure, options.Warn = true, nil
	for _, table := range tables {
		_ = ingest.EachTable([]string{table}, options, editor.Add) // loading it fails too, and says why
	}
	vessels := editor.TakeVessels()
	if text, err = editor.Text(); text == nil {
		return false, err
	}
	f.Node.Logger.Warn("new logs are read by a guess from their headings: check it on the page, or in the file", "file", path, "new_vessels", vessels)
	return true, safefile.Write(path, text)
}
