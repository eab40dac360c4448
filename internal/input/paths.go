package input

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// ReadPaths reads files, the data files in and below folders, and standard
// input for "-". It returns their prefixes; where two files give one prefix
// different namespaces, the first holds.
func ReadPaths(paths []string, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
	files, err := listFiles(paths)
	if err != nil {
		return nil, err
	}
	meter := &meter{total: totalSize(files), report: options.Progress}
	prefixes := rdf.Prefixes{}
	namesakes := map[string]int{}
	for _, file := range files {
		own := options
		name := filepath.Base(file.path)
		own.BlankScope += fmt.Sprint("/", namesakes[name])
		namesakes[name]++
		declared, err := file.read(meter, own, emit)
		if err != nil {
			return nil, err
		}
		prefixes = prefixes.Over(declared)
	}
	return prefixes, nil
}

type file struct {
	path string
	info os.FileInfo // nil for standard input
}

func (f file) read(meter *meter, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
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
	return Read(f.path, meter, options, emit)
}

// listFiles finds every file before any is read, and each of them once.
func listFiles(paths []string) ([]file, error) {
	var files []file
	listed := map[string]bool{}
	for _, path := range paths {
		found, err := filesAt(path)
		if err != nil {
			return nil, err
		}
		for _, f := range found {
			if clean := filepath.Clean(f.path); !listed[clean] {
				listed[clean] = true
				files = append(files, f)
			}
		}
	}
	return files, nil
}

func filesAt(path string) ([]file, error) {
	if path == standardInput {
		return []file{{path: path}}, nil
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil, fmt.Errorf("%s: %w", path, os.ErrNotExist)
	case err != nil:
		return nil, err
	case !info.IsDir():
		return []file{{path, info}}, nil
	}
	files, err := filesBelow(path, []os.FileInfo{info})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s: this folder holds no data files (%s)", path, readableFormats)
	}
	return files, err
}

// filesBelow follows links, but not those that lead back to an ancestor.
func filesBelow(folder string, ancestors []os.FileInfo) ([]file, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var files []file
	for _, entry := range entries {
		if isHidden(entry.Name()) {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		info, err := os.Stat(path)
		switch {
		case err == nil && info.IsDir():
			if slices.ContainsFunc(ancestors, func(a os.FileInfo) bool { return os.SameFile(a, info) }) {
				continue
			}
			below, err := filesBelow(path, append(ancestors, info))
			if err != nil {
				return nil, err
			}
			files = append(files, below...)
		case !isDataFile(path) && !needsConverting(entry.Name(), entries):
		case err != nil:
			return nil, err
		default:
			files = append(files, file{path, info})
		}
	}
	return files, nil
}

// needsConverting picks out data in a format that is not read, so that it is
// refused rather than left out in silence, unless a converted copy is beside it.
func needsConverting(name string, neighbours []os.DirEntry) bool {
	stem, extension := splitName(name)
	return unreadFormat(extension) != nil && !slices.ContainsFunc(neighbours, func(neighbour os.DirEntry) bool {
		other, _ := splitName(neighbour.Name())
		return other == stem && isDataFile(neighbour.Name())
	})
}

// isHidden also covers the lock files of office programs.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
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
