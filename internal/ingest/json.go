package ingest

import (
	"fmt"
	"io"

	"pets/internal/base/spool"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

var errOtherJSON = fmt.Errorf(`%w: it is JSON, but no EPCIS or SBOM, and has no "@context" that would make it JSON-LD. PETS reads %s`, errUnknown, readableFormats)

// readJSON looks through a long file whose head tells nothing: JSON's keys
// come in any order, so the telling one may follow megabytes of components.
func readJSON(text io.Reader, head format.Head, options Options, emit format.Emit) (rdf.Prefixes, error) {
	if len(head.Text) >= format.HeadSize-len(byteOrderMark) && head.Members != nil {
		var kept spool.Spool
		defer kept.Close()
		whole, err := kept.Keep(text)
		if err != nil {
			return nil, err
		}
		head.Members = format.MembersOf(io.NewSectionReader(whole, 0, whole.Size()))
		text = whole
	}
	fitting, found := documentFor(head)
	if !found {
		return nil, errOtherJSON
	}
	return fitting.Read(text, options, emit)
}
