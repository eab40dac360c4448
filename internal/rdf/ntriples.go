package rdf

import (
	"bufio"
	"io"
	"slices"
)

// WriteSorted sorts triples in place, and writes them as N-Triples.
func WriteSorted(w io.Writer, triples []Triple) error {
	slices.SortFunc(triples, Triple.Compare)
	out := bufio.NewWriter(w)
	for _, triple := range triples {
		if _, err := out.WriteString(triple.String() + "\n"); err != nil {
			return err
		}
	}
	return out.Flush()
}
