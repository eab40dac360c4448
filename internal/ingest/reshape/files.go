package reshape

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"pets/internal/base/budget"
	"pets/internal/evaltree/syntax"
	"pets/internal/ingest"
	"pets/internal/rdf"
)

// bytesPerTriple is a triple without its text, before and after a step of a script.
const bytesPerTriple = 128

type file struct {
	triples  []rdf.Triple
	prefixes rdf.Prefixes
}

// loadFiles reads each file once, however it is spelt, so that its blank nodes
// are the same in every READ. The keys are the paths as the script has them.
func loadFiles(draft *script, options Options) (map[string]*file, error) {
	files, loaded := map[string]*file{}, map[string]*file{}
	together := ingest.NewLoad(options.Files)
	defer together.Close()
	for _, read := range draft.reads {
		for _, c := range read.contexts {
			path, err := locate(options.Dir, c.path)
			if err != nil {
				// Not a *syntax.Error: the script may be right, and the file late.
				return nil, errors.New(syntax.ErrorAt(draft.text, c.offset, "%v", err).Error())
			}
			if loaded[path] == nil {
				reading := options.Files
				reading.Prefixes, reading.BlankScope = draft.prefixes, fmt.Sprint(len(loaded))
				if loaded[path], err = load(together, path, reading, options.Meter); err != nil {
					return nil, err
				}
			}
			files[c.path] = loaded[path]
		}
	}
	return files, together.Finish()
}

func locate(dir, name string) (string, error) {
	path := filepath.Clean(name)
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	for _, candidate := range []string{path + ".ttl", path} {
		if _, err := os.Stat(candidate); !os.IsNotExist(err) {
			return candidate, nil
		}
	}
	if filepath.Ext(path) == "" {
		path += ".ttl"
	}
	return "", fmt.Errorf("there is no file %s", path)
}

func load(together *ingest.Load, path string, options ingest.Options, meter *budget.Meter) (f *file, err error) {
	f = &file{}
	f.prefixes, err = together.ReadPaths([]string{path}, options, func(triple rdf.Triple) error {
		f.triples = append(f.triples, triple)
		if meter.Keep(bytesPerTriple + len(triple.S) + len(triple.O)); !meter.Work(1) {
			return errors.New(meter.Why())
		}
		return nil
	})
	return f, err
}
