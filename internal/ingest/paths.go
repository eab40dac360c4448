package ingest

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/ingest/logs"
	"pets/internal/rdf"
)

// ReadPaths reads files, the data files in and below folders, and standard
// input for "-". It returns their prefixes; where two files give one prefix
// different namespaces, the first holds.
func ReadPaths(paths []string, options Options, emit format.Emit) (rdf.Prefixes, error) {
	load := NewLoad(options)
	defer load.Close()
	prefixes, err := load.ReadPaths(paths, options, emit)
	if err != nil {
		return nil, err
	}
	return prefixes, load.Finish()
}

// ReadPaths is like the function, but leaves the load open for more.
func (l *Load) ReadPaths(paths []string, options Options, emit format.Emit) (rdf.Prefixes, error) {
	files, err := l.listFiles(paths, options)
	if err != nil {
		return nil, err
	}
	l.hasTables = l.hasTables || len(files) > 1 && slices.ContainsFunc(files, file.mayBeTable)
	meter := &meter{total: totalSize(files), report: options.Progress}
	prefixes := rdf.Prefixes{}
	namesakes := map[string]int{}
	leftOut := 0
	for _, file := range files {
		own := options
		name := filepath.Base(file.path)
		own.BlankScope += fmt.Sprint("/", namesakes[name])
		namesakes[name]++
		declared, reason, err := file.readUnlessLeftOut(l, meter, own, emit)
		if err != nil {
			return nil, err
		}
		prefixes = prefixes.Over(declared)
		if reason != nil {
			leftOut++
			warnerOf(file.path, options)(&format.LeftOutError{Reason: reason})
		}
	}
	if leftOut > 0 && leftOut == len(files) {
		return nil, noDataIn(paths[0])
	}
	return prefixes, nil
}

var errNoData = errors.New("this folder holds no data files")

func noDataIn(folder string) error {
	return fmt.Errorf("%s: %w: PETS reads %s", folder, errNoData, readableFormats)
}

type file struct {
	path string
	info os.FileInfo // nil for standard input
	// isFound is set for a file that was not named, and whose extension does not promise data.
	isFound  bool
	settings *logs.Settings
	logsName string   // what its settings know it by, or nothing
	copies   []string // the files beside it that it may have been converted to
}

func (f file) mayBeTable() bool {
	_, extension := splitName(f.path)
	_, isTurtle := dialects[extension]
	return !isTurtle && !strings.HasPrefix(extension, ".json")
}

func (f file) readUnlessLeftOut(load *Load, meter *meter, options Options, emit format.Emit) (prefixes rdf.Prefixes, reason, err error) {
	if reason = f.whyLeftOut(options); reason != nil {
		return nil, reason, nil
	}
	if prefixes, err = f.read(load, meter, options, emit); f.isFound && errors.Is(err, errUnknown) {
		return prefixes, errors.Unwrap(err), nil
	}
	return prefixes, nil, err
}

func (f file) read(load *Load, meter *meter, options Options, emit format.Emit) (rdf.Prefixes, error) {
	meter.source = options.Stdin
	if f.path != standardInput {
		opened, err := os.Open(f.path)
		if err != nil {
			return nil, err
		}
		defer opened.Close()
		meter.source = opened
	}
	if meter.source == nil {
		return nil, errors.New(`standard input ("-") cannot be read here: name a file`)
	}
	return load.read(f, meter, options, emit)
}

// listFiles finds every file before any is read, and each of them once.
func (l *Load) listFiles(paths []string, options Options) ([]file, error) {
	var files []file
	listed := map[string]int{}
	for _, path := range paths {
		found, err := l.filesAt(path, options)
		if err != nil {
			return nil, err
		}
		for _, f := range found {
			clean := filepath.Clean(f.path)
			if at, isListed := listed[clean]; !isListed {
				listed[clean], files = len(files), append(files, f)
			} else if !f.isFound {
				files[at] = f
			}
		}
	}
	if len(files) == 0 && len(paths) > 0 {
		return nil, fmt.Errorf("%s holds no data itself: name its folder, or the tables", paths[0])
	}
	return files, nil
}

func (l *Load) filesAt(path string, options Options) ([]file, error) {
	given, err := l.settingsAt(options.Logs)
	if path == standardInput || err != nil {
		return []file{{path: path, settings: given}}, err
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil, fmt.Errorf("%s: %w", path, os.ErrNotExist)
	case err != nil:
		return nil, err
	case !info.IsDir() && info.Name() == logs.FileName:
		return nil, nil // as a shell's * names it, with its tables
	case !info.IsDir():
		if given == nil {
			given, err = l.settingsIn(filepath.Dir(path))
		}
		return []file{{path: path, info: info, settings: given, logsName: path}}, err
	}
	files, err := folderLister{l, options}.filesBelow(path, []os.FileInfo{info}, given)
	if err == nil && len(files) == 0 {
		err = noDataIn(path)
	}
	return files, err
}

func totalSize(files []file) (total int64) {
	for _, f := range files {
		if f.info == nil || !f.info.Mode().IsRegular() {
			return -1
		}
		total += f.info.Size()
	}
	return total
}

// meter counts the bytes of one file after another.
type meter struct {
	source      io.Reader
	read, total int64
	report      func(read, total int64)
}

func (m *meter) Read(buffer []byte) (int, error) {
	n, err := m.source.Read(buffer)
	if m.read += int64(n); m.report != nil {
		m.report(m.read, m.total)
	}
	return n, err
}
