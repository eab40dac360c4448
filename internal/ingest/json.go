package ingest

import (
	"encoding/json"
	"fmt"
	"io"

	"pets/internal/ingest/format"
	"pets/internal/ingest/spool"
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
		addMembers(head.Members, io.NewSectionReader(whole, 0, whole.Size()))
		text = whole
	}
	fitting, found := documentFor(head)
	if !found {
		return nil, errOtherJSON
	}
	return fitting.Read(text, options, emit)
}

// addMembers is format.Head's Members for a text of any length. Faults are left to the reader.
func addMembers(members map[string]string, text io.Reader) {
	const longestToken, deepest, most = 64 << 20, 10_000, 10_000
	metered := &io.LimitedReader{R: text}
	decoder := json.NewDecoder(metered)
	decoder.UseNumber()
	key, hasKey := "", false
	for depth := 0; depth < deepest && len(members) < most; {
		metered.N = longestToken
		token, err := decoder.Token()
		if err != nil {
			return
		}
		if word, _ := token.(string); depth == 1 && hasKey {
			members[key], hasKey = word, false
		} else if depth == 1 {
			key, hasKey = word, true
		}
		switch token {
		case json.Delim('{'), json.Delim('['):
			depth++
		case json.Delim('}'), json.Delim(']'):
			if depth--; depth == 0 {
				return
			}
		}
	}
}
