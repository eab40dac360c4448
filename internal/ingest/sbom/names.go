package sbom

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"

	"pets/internal/rdf"
)

// Digest stands for some content in a name.
func Digest(content ...any) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", content)
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// Unnamed returns the identity of a document that states none.
func Unnamed(content ...any) string { return "urn:pets:sbom:" + Digest(content...) }

// Within returns the address of what has an identifier in a document.
func Within(document, id string) rdf.Term {
	var fragment strings.Builder
	for _, c := range []byte(id) {
		if c < 0x80 && rdf.IsNameChar(rune(c)) || strings.IndexByte(".~!$&'()*+,;=:@/?", c) >= 0 {
			fragment.WriteByte(c)
		} else {
			fmt.Fprintf(&fragment, "%%%02X", c)
		}
	}
	return rdf.IRI(document + "#" + fragment.String())
}
