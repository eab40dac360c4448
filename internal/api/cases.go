package api

import "pets/internal/node/cases"

// RouteCases lists the cases and opens one. Below it, each has /ID, and below that notices, notify, reply, letters and close.
const RouteCases = "/api/cases"

// CaseList is the answer of RouteCases.
type CaseList struct {
	Cases []cases.Summary `json:"cases"`
}

// LetterList is the answer of a case's letters.
type LetterList struct {
	Letters []cases.Letter `json:"letters"`
}
