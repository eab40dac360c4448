// Package spdx reads SPDX 2 documents, in JSON, YAML, tag-value and RDF. The model of 2.3
// holds that of the earlier versions, so it reads them all.
package spdx

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spdx/tools-golang/spdx/v2/v2_3"

	"pets/internal/ingest/format"
	"pets/internal/ingest/sbom"
	"pets/internal/ingest/whole"
)

// The syntaxes that are its own.
var (
	JSON     = format.Format{Extensions: []string{".json"}, Fits: fitsJSON, Read: readerOf(decodeJSON)}
	TagValue = format.Format{Extensions: []string{".spdx"}, Fits: fitsTagValue, Read: readerOf(decodeTagValue)}
	YAML     = format.Format{Fits: fitsYAML, Read: readerOf(decodeYAML)}
)

func fitsJSON(head format.Head) bool {
	has := func(key string) bool { _, found := head.Members[key]; return found }
	return has("spdxVersion") || has("SPDXID") || head.Members != nil && !has("@context") && strings.Contains(head.Text, `"SPDXID"`)
}

// decodeJSON also takes a document out of the answer of GitHub's API.
func decodeJSON(data []byte) (*v2_3.Document, error) {
	document, err := whole.DecodeJSON[v2_3.Document](data)
	if err != nil || document.SPDXVersion != "" {
		return document, err
	}
	answer, err := whole.DecodeJSON[struct{ SBOM *v2_3.Document }](data)
	if err != nil {
		return nil, err
	}
	return cmp.Or(answer.SBOM, document), nil
}

func readerOf(decode func([]byte) (*v2_3.Document, error)) format.Reader {
	return sbom.Reader("SPDX", func(data []byte, graph *sbom.Graph) error {
		document, err := decode(data)
		if err != nil {
			return err
		}
		if !strings.HasPrefix(strings.TrimSpace(document.SPDXVersion), "SPDX-2.") {
			return fmt.Errorf("the SPDX version is %.40q, but this layout is that of SPDX-2.2 and SPDX-2.3", document.SPDXVersion)
		}
		return convert(document, graph)
	})
}
