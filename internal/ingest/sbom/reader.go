package sbom

import (
	"io"

	"pets/internal/ingest/format"
	"pets/internal/ingest/whole"
	"pets/internal/rdf"
)

// maxMegabytes limits the size of a document.
const maxMegabytes = 128

// Reader reads a whole document of a standard, and gives its triples only if fill succeeds.
func Reader(standard string, fill func(data []byte, graph *Graph) error) format.Reader {
	return func(text io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
		data, err := whole.Read(text, standard, maxMegabytes, whole.Cost{Object: 800, Value: 50}, options)
		if err != nil {
			return nil, err
		}
		graph := NewGraph(options.Warn)
		if err := fill(data, graph); err != nil {
			return nil, err
		}
		return nil, graph.Emit(emit)
	}
}
