package cyclonedx

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/google/uuid"
)

// bomLink is urn:cdx:SERIAL/VERSION, and perhaps #BOM-REF.
type bomLink struct{ document, ref string }

const linkStart = "urn:cdx:"

func isMeantAsLink(text string) bool { return strings.HasPrefix(strings.ToLower(text), linkStart) }

func parseLink(text string) (link bomLink, ok bool) {
	if !isMeantAsLink(text) {
		return link, false
	}
	document, fragment, _ := strings.Cut(text[len(linkStart):], "#")
	serial, digits, _ := strings.Cut(document, "/")
	version, err := strconv.Atoi(digits)
	if err != nil {
		return link, false
	}
	if link.ref, err = url.PathUnescape(fragment); err != nil {
		link.ref = fragment
	}
	link.document, ok = linkTo(serial, version)
	return link, ok
}

// linkTo returns the BOM-Link of a document, if its serial number is a UUID.
func linkTo(serial string, version int) (string, bool) {
	id, err := uuid.Parse(strings.TrimSpace(serial))
	return fmt.Sprintf("%s%s/%d", linkStart, id, max(version, 1)), err == nil
}
