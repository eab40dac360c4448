package ingest

import (
	"errors"
	"os"
	"path/filepath"
	"time"

	"pets/internal/ingest/logs"
)

// settingsAt reads a logs.yaml once for a load. An empty path gives nil.
func (l *Load) settingsAt(path string) (settings *logs.Settings, err error) {
	if path != "" && l.settings[path] == nil && l.visit == nil {
		l.settings[path], err = logs.ReadSettings(path)
	}
	return l.settings[path], err
}

// settingsIn returns nil for a folder that has none.
func (l *Load) settingsIn(folder string) (*logs.Settings, error) {
	settings, err := l.settingsAt(filepath.Join(folder, logs.FileName))
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	}
	return settings, err
}

// tellOfUnused warns of a log that a folder lacks, since its recalls would look whole.
func (l folderLister) tellOfUnused(settings *logs.Settings, files []file) {
	if settings == nil || l.options.Warn == nil {
		return
	}
	paths := make([]string, len(files))
	for i, f := range files {
		paths[i] = f.path
	}
	for _, warning := range settings.Unused(paths) {
		l.options.Warn(warning)
	}
}

// EveryOf is how often the logs.yaml at a path, which may be empty, says that a file is renewed.
func EveryOf(path, file string) time.Duration {
	settings, err := logs.ReadSettings(path)
	if err != nil { // reading the file by it fails too
		return 0
	}
	return settings.Every(file)
}
