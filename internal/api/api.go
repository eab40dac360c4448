// Package api is what a server and its clients both know: the routes, and the JSON that they answer with.
package api

import (
	"pets/internal/ingest"
	"pets/internal/wire/partners"
)

// The routes that the client calls.
const (
	RouteQuery    = "/api/query"
	RouteTriples  = "/api/triples"
	RoutePrefixes = "/api/prefixes"
	RoutePartners = "/api/partners"
	RouteCheck    = "/api/check"
	RouteBackup   = "/api/backup"
	RouteCaller   = "/api/caller"
	RouteFeeds    = "/api/feeds"
)

// The trailers of a result. Each note is one line, percent-encoded.
const (
	TrailerComplete = "Pets-Complete"
	TrailerNote     = "Pets-Note"
)

// HeaderInTime comes with a result that keeps to time. A server of an earlier release passes over the parameter.
const HeaderInTime = "Pets-In-Time"

// Refusal is the body of a response that says no.
type Refusal struct {
	Error struct {
		Message string `json:"message"`
		Code    string `json:"code,omitempty"`
		Line    int    `json:"line,omitempty"`
		Column  int    `json:"column,omitempty"`
		Excerpt string `json:"excerpt,omitempty"`
	} `json:"error"`
}

// Loaded is the answer to an upload. Its counts are those of ingest.Loaded.
type Loaded struct {
	Added      int    `json:"added"`
	Duplicates int    `json:"duplicates"`
	Removed    int    `json:"removed,omitempty"`
	Kept       int    `json:"kept,omitempty"`
	KeptBefore string `json:"kept_before,omitempty"`
	Withdrawn  int    `json:"withdrawn,omitempty"`
	Dropped    int    `json:"dropped,omitempty"`
	// Warnings are those of a server that read the files.
	Warnings []string `json:"warnings,omitempty"`
	Rebound  []string `json:"rebound,omitempty"`
}

// LoadedBy returns the answer for a write.
func LoadedBy(w ingest.Loaded, warnings []string) Loaded {
	return Loaded{
		Added: w.Added, Duplicates: w.Duplicates, Removed: w.Removed, Kept: w.Kept, KeptBefore: w.KeptBefore,
		Withdrawn: w.Withdrawn, Dropped: w.Dropped, Warnings: warnings, Rebound: w.Rebound,
	}
}

// Removed is the answer to a removal.
type Removed struct {
	Removed int    `json:"removed"`
	Warning string `json:"warning,omitempty"`
}

// PartnerList is the answer of RoutePartners.
type PartnerList struct {
	Partners []partners.Status `json:"partners"`
}
