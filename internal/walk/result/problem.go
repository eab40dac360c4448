package result

import (
	"cmp"
	"strconv"

	"pets/internal/rdf"
)

// Problem is something that an answer may depend on, and that was dropped, refused,
// stale or not searched. Programs go by its code and fields, never by its wording.
type Problem struct {
	Kind   ProblemKind
	Code   Code     // if its kind does not say all
	Node   rdf.Term // where it happened; may be no term
	Server string   // the server at fault, or the one that set the limit
	// Subject is what the code speaks of, and Detail the technical cause.
	Subject, Detail string
}

// Warning is worth knowing, and takes nothing from an answer.
type Warning struct {
	Code                    Code
	Server, Subject, Detail string
}

// ProblemKind is the broad class of a problem. Older servers know these and no others.
type ProblemKind string

// The kinds of problem.
const (
	ProblemTTL         ProblemKind = "ttl"
	ProblemPeer        ProblemKind = "peer"
	ProblemStore       ProblemKind = "store"
	ProblemLimit       ProblemKind = "limit"
	ProblemDenied      ProblemKind = "denied"
	ProblemUnsupported ProblemKind = "unsupported"
)

// Code says what happened.
type Code string

// The codes of problems that only their kind and detail tell more of.
const (
	Down        Code = "down"
	Unreadable  Code = "unreadable"
	Limit       Code = "limit"
	Refused     Code = "refused"
	Unsupported Code = "unsupported"
)

// The other codes of problems.
const (
	TTLRanOut    Code = "ttl"           // Subject is the TTL
	TooSlow      Code = "too-slow"      // the server was still at work when time ran out
	TooManyWays  Code = "too-many-ways" // Subject is how many ways through grants are walked
	NotSearched  Code = "not-searched"  // Subject is the text that was looked for
	NoAddress    Code = "no-address"    // Subject is the server's record
	NotGranted   Code = "not-granted"   // Subject is the step
	LateList     Code = "late-list"     // the server is linked, and has not renewed its list of names
	GrantLapsed  Code = "grant-lapsed"  // a query of its from has matched, and no longer does
	BehindIt     Code = "behind-it"     // a grant does not name the server that could not be asked
	Stale        Code = "stale"         // Detail names the feeds, at the asked server
	VerdictsOnly Code = "verdicts-only"
	Concealed    Code = "concealed" // a verdict does not say what went wrong

	// PassedUnopened is a warning, unless the firm that unpacked the container is known to name the goods.
	PassedUnopened Code = "passed-unopened"

	// Under a role, the server shows no more from a node: by its choice, or for what it cannot tell or follow.
	ShowsOwn        Code = "shows-own"
	CutBehind       Code = "cut-behind" // what it does not show is not complete either
	LoadInDoubt     Code = "load-in-doubt"
	PrivateStretch  Code = "private-stretch"
	PointerWithheld Code = "pointer-withheld"
	// Unconfirmed is a hand-over of which the partner has no record. Subject is the code, and Detail lists those like it that it has.
	Unconfirmed Code = "unconfirmed"

	PrivateServer   Code = "private-server"
	PrivateCrossing Code = "private-crossing"
	PrivateFilter   Code = "private-filter"
	PrivateValue    Code = "private-value"
	PrivateVerdict  Code = "private-verdict"
)

// The codes of warnings.
const (
	Hint             Code = "hint"               // Detail is advice to whoever typed the query
	UnknownStart     Code = "unknown-start"      // Subject is the start, and Detail lists names like it
	UnheardStart     Code = "unheard-start"      // the same, where some server did not answer
	UnknownAtHome    Code = "unknown-at-home"    // Subject points to Server, which lacks it
	PrivateNodes     Code = "private-nodes"      // the walk met some on Server
	PrivateBack      Code = "private-back"       // a step back may have missed some on Server
	PartnerPrivate   Code = "partner-private"    // or on the partner Subject
	PartnerClosed    Code = "partner-closed"     // the partner Subject shows Server nothing
	StaleList        Code = "stale-list"         // Server's list of the partner Subject is Detail old
	NotPutToAll      Code = "not-put-to-all"     // under a grant
	OnlyGrantedSteps Code = "only-granted-steps" // for a step along any predicate
	ConcealedWarning Code = "concealed-warning"
	Type1Server      Code = "type-1-server"
	NoSnapshot       Code = "no-snapshot" // Server may have been written to between a report's walks

	LoadedAt Code = "loaded-at" // Server last loaded data at Subject; only a walk that wants ages is told

	// A report words these of a role itself.
	IsPartner    Code = "is-partner"    // Subject is a party of Server's records that has a server, and was asked
	OnlyReceipts Code = "only-receipts" // Server shows only that the goods arrived
	Beyond       Code = "beyond"        // Subject counts the lots and deliveries there, of what its partner Detail delivered

	NotInTime           Code = "not-in-time"           // Server is of an earlier release
	RecordsUnheard      Code = "records-unheard"       // Server could not be asked when things were unpacked or emptied
	UnpackingNotGranted Code = "unpacking-not-granted" // by Server, or one on the way to it
)

var codeOfKind = map[ProblemKind]Code{
	ProblemTTL: TTLRanOut, ProblemPeer: Down, ProblemStore: Unreadable, ProblemLimit: Limit, ProblemDenied: Refused, ProblemUnsupported: Unsupported,
}

// Reason returns the problem's own code, or else that of its kind.
func (p Problem) Reason() Code { return cmp.Or(p.Code, codeOfKind[p.Kind], Unsupported) }

// Cause leaves out the node, so that all which one fault has cut compare equal.
func (p Problem) Cause() Problem {
	p.Node = ""
	return p
}

// OutOfTTL is the problem of a step that a TTL left no room for.
func OutOfTTL(ttl int) Problem {
	return Problem{Kind: ProblemTTL, Code: TTLRanOut, Subject: strconv.Itoa(ttl)}
}

// Denial is the problem of something that the caller may not have.
func Denial(code Code, subject string) Problem {
	return Problem{Kind: ProblemDenied, Code: code, Subject: subject}
}

// Tally counts the problems of an answer.
type Tally map[ProblemKind]int

// Add counts some more.
func (t *Tally) Add(problems ...Problem) {
	if *t == nil {
		*t = Tally{}
	}
	for _, problem := range problems {
		(*t)[problem.Kind]++
	}
}

// Complete is the one rule for every format: an answer is complete only if nothing
// that it may depend on was dropped, refused, stale or not searched.
func (t Tally) Complete() bool { return len(t) == 0 }
