package turtle_test

import (
	"io"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

func readAll(r io.Reader, options turtle.Options) (triples []rdf.Triple, err error) {
	_, err = turtle.Read(r, options, func(triple rdf.Triple) error {
		triples = append(triples, triple)
		return nil
	})
	return triples, err
}
