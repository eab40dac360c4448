package rdf

import "strings"

// Terms that record which SBOM has a thing. The links of all SBOMs are merged, and
// these let a report take them apart again. There is one for each way, so that a trace
// needs no backward step and a recall no forward one: those go to different servers.
const (
	ListedIn Term = "<" + NamespaceTrace + "listedIn>"
	Lists    Term = "<" + NamespaceTrace + "lists>"
)

// Listing is one of an SBOM's lists of things.
type Listing string

// The lists. A thing is on one of the first two, and may be on the third.
const (
	WithInputs    Listing = "with-inputs"
	WithoutInputs Listing = "inputs-unknown"
	Products      Listing = "products" // what the SBOM is about
)

const listingStart = "<urn:pets:listing:"

// Of names the list of the SBOM that has a digest.
func (l Listing) Of(digest string) Term { return Term(listingStart + string(l) + ":" + digest + ">") }

// ParseListing undoes Listing.Of.
func ParseListing(name Term) (digest string, list Listing, ok bool) {
	rest, isListing := strings.CutPrefix(string(name), listingStart)
	kind, digest, hasKind := strings.Cut(strings.TrimSuffix(rest, ">"), ":")
	return digest, Listing(kind), isListing && hasKind
}
