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
		out.WriteString(triple.String())
		out.WriteByte('\n')
	}
	return out.Flush()
}
