package ingest

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pets/internal/ingest/logs"
	"pets/internal/rdf"
)

type folderLister struct {
	load    *Load
	options Options
}

// filesBelow follows links, but not those that lead back to an ancestor. A logs.yaml holds below its folder too.
func (l folderLister) filesBelow(folder string, ancestors []os.FileInfo, settings *logs.Settings) ([]file, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var own *logs.Settings
	if l.options.Logs == "" {
		if own, err = l.load.settingsIn(folder); err != nil {
			return nil, err
		}
	}
	settings = cmp.Or(own, settings)
	entries = slices.DeleteFunc(entries, func(entry os.DirEntry) bool { return isHidden(entry.Name()) })
	copies := map[string][]string{} // by stem
	for _, entry := range entries {
		if stem, extension := splitName(entry.Name()); mayBeCopy(extension) && !entry.IsDir() {
			copies[stem] = append(copies[stem], entry.Name())
		}
	}
	var files []file
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		stem, extension := splitName(entry.Name())
		info, err := os.Stat(path)
		switch {
		case err == nil && info.IsDir():
			if slices.ContainsFunc(ancestors, func(a os.FileInfo) bool { return os.SameFile(a, info) }) {
				continue
			}
			below, err := l.filesBelow(path, append(ancestors, info), settings)
			if err != nil {
				return nil, err
			}
			files = append(files, below...)
		case err == nil && entry.Name() != logs.FileName && settings.Names(path):
			files = append(files, file{path: path, info: info, settings: settings, logsName: path})
		case !isDataFile(extension) && unreadFormat(extension) == nil && !mayHoldData(extension) && !isDisguisedSBOM(path, extension) && !isDisguisedTable(path, extension):
		case err != nil:
			return nil, err
		case mayBeCopy(extension):
			files = append(files, file{path: path, info: info, settings: settings, logsName: path})
		default:
			files = append(files, file{path: path, info: info, isFound: true, copies: copies[stem], settings: settings, logsName: path})
		}
	}
	l.tellOfUnused(own, files)
	return files, nil
}

// isHidden also covers the lock files of office programs.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
}

// mayBeCopy is true of the formats that others are converted to.
func mayBeCopy(extension string) bool {
	_, isTurtle := dialects[extension]
	return isTurtle || isDelimited(extension) || extension == ".xml" || extension == ".n3"
}

// mayHoldData is true of what is not read, and is worth a word but not a refusal.
func mayHoldData(extension string) bool {
	return slices.Contains([]string{".jsonl", ".ndjson", ".parquet", ".zip", ".tar", ".tgz", ".bz2", ".xz", ".zst"}, extension)
}

// whyLeftOut judges a file that was found in a folder before it is read. An
// original is left out for its converted copy if it cannot be read, or would
// say things twice.
func (f file) whyLeftOut(options Options) error {
	_, extension := splitName(f.path)
	if f.isFound && mayHoldData(extension) {
		return errors.New("PETS reads " + readableFormats)
	}
	if f.isFound && isDisguisedTable(f.path, extension) {
		return errors.New("it seems to be a table; to read it, name it, or end its name with .csv")
	}
	hasTurtleCopy := false
	for _, name := range f.copies {
		_, converted := splitName(name)
		if _, isTurtle := dialects[converted]; isTurtle {
			hasTurtleCopy = true
		}
		if isWorkbook(extension) && isDelimited(converted) {
			return errors.New(name + " is taken for its converted copy; to read both, name both")
		}
	}
	if f.copies == nil {
		return nil
	}
	options.Warn, options.Stored, options.Named = nil, nil, nil
	load := NewLoad(options)
	defer load.Close()
	_, err := f.read(load, &meter{}, options, func(triple rdf.Triple) error {
		if hasTurtleCopy && (triple.S.IsBlank() || triple.O.IsBlank()) {
			return errors.New("it has blank nodes, which would be there twice")
		}
		return nil
	})
	if err != nil {
		return errors.New(f.copies[0] + " is taken for its converted copy (" + err.Error() + ")")
	}
	return nil
}
