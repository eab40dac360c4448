package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// shortfall is a problem, and what it has cost the report.
type shortfall struct {
	result.Problem
	missing string // the facts that it bears on; without any, the links
	gap     *Gap   // if it has one of its own
}

// message is the technical account.
func (s shortfall) message() string {
	if s.missing == "" {
		return s.Message()
	}
	return s.Message() + ", so " + s.missing + " may be missing"
}

// Gap is one reason why a report is not complete.
type Gap struct {
	// Code is what a reader must do about it, and Reason the problem's own code.
	Code   GapCode     `json:"code"`
	Reason result.Code `json:"reason"`
	Server string      `json:"server"`
	// Node is the first of Nodes, at which the report stops short.
	Node  rdf.Term   `json:"node,omitempty"`
	Nodes []rdf.Term `json:"nodes,omitempty"`
	// Thing is the text that was typed, if the gap is about finding it.
	Thing string `json:"thing,omitempty"`
	// Candidates are things that an unknown text comes near to.
	Candidates []Named `json:"candidates,omitempty"`
	// Beyond is what a firm that shows only its own trade says of the rest.
	Beyond *Beyond `json:"beyond,omitempty"`
	// Text is for whoever runs the recall, and Detail for whoever runs the servers.
	Text   string `json:"text"`
	Detail string `json:"detail"`
}

// GapCode is the kind of a gap.
type GapCode string

// The kinds of gap.
const (
	GapDown        GapCode = "down"
	GapWithheld    GapCode = "withheld"
	GapRefused     GapCode = "refused"
	GapUnreadable  GapCode = "unreadable"
	GapStale       GapCode = "stale"
	GapLimit       GapCode = "limit"
	GapTTL         GapCode = "ttl"
	GapDropped     GapCode = "dropped"
	GapNotSearched GapCode = "not-searched"
	GapNotReached  GapCode = "not-reached"
	GapUnsupported GapCode = "unsupported"
	GapUnconfirmed GapCode = "unconfirmed"
)

func gapCodeOf(problem result.Problem) GapCode {
	switch {
	case problem.Code == result.TooManyWays:
		return GapDropped
	case problem.Code == result.Unconfirmed:
		return GapUnconfirmed
	case problem.Code == result.Stale:
		return GapStale
	case problem.Code == result.NotSearched:
		return GapNotSearched
	case problem.Code == result.PassedUnopened:
		return GapNotReached
	case isDenial(problem) && problem.Reason() != result.Refused:
		return GapWithheld
	}
	return cmp.Or(map[result.ProblemKind]GapCode{
		result.ProblemPeer: GapDown, result.ProblemDenied: GapRefused, result.ProblemStore: GapUnreadable, result.ProblemLimit: GapLimit, result.ProblemTTL: GapTTL,
	}[problem.Kind], GapUnsupported)
}

// gapTexts say which firm, which thing, and what to do next.
var gapTexts = map[GapCode]string{
	GapDown:        "{firm} did not answer, so the report may not show {lost}. Try again, or call them.",
	GapWithheld:    "{firm} does not show {lost}. Ask them.",
	GapRefused:     "{firm} refused the question, so the report may not show {lost}. Ask them for access.",
	GapUnreadable:  "{firm} could not read its own data, so the report may not show {lost}. Tell whoever runs its server.",
	GapStale:       "The data at {firm} is out of date, since an export is late or could not be loaded, so the report may not show {lost}. Tell whoever runs its server.",
	GapLimit:       "{firm} ran out of time or room, so the report may not show {lost}. Ask about fewer things at once, or have its limits raised.",
	GapTTL:         "The chain is longer than the {subject} steps that were followed, so the report does not show {lost}. Ask again with a higher TTL.",
	GapDropped:     "The question reached {firm} by too many routes to follow them all, so the report may not show {lost}. Ask them directly.",
	GapNotSearched: "Not all of the data at {firm} could be searched for {subject}, so another thing may be meant. Give the whole bar code or name.",
	GapNotReached:  "{firm} passed the goods on unopened, and the firm that unpacked them was not asked, so the report may not show {lost}. Call that firm, or ask again with the reach \"all\".",
	GapUnconfirmed: "{firm} has no record of {subject}{near}, so the report may not show {lost}. Ask them, and mend the record that is wrong.",
	GapUnsupported: "{firm} cannot answer this kind of question, so the report may not show {lost}. Ask them directly.",
}

// findGaps gives one for each firm and cause: one dead server can cut thousands of things, in several walks.
func (r *Report) findGaps() (gaps []Gap) {
	var groups [][]shortfall
	places := map[[3]string]int{}
	for _, s := range r.problems {
		if s.gap != nil {
			gaps = append(gaps, *s.gap)
			continue
		}
		key := [3]string{s.Server, string(gapCodeOf(s.Problem))}
		switch {
		case s.Code == result.NotSearched || s.Code == result.Unconfirmed:
			key[2] = s.Subject
		case s.Code == result.LoadInDoubt:
			key[2] = string(s.Code)
		case s.Kind == result.ProblemTTL:
			key[0] = ""
		}
		if _, known := places[key]; !known {
			places[key], groups = len(groups), append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], s)
	}
	for _, group := range groups {
		slices.SortFunc(group, func(a, b shortfall) int { // servers answer in any order
			return cmp.Or(cmp.Compare(a.missing, b.missing), cmp.Compare(a.Server, b.Server), cmp.Compare(a.Code, b.Code), cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Detail, b.Detail))
		})
		gaps = append(gaps, r.gapOf(group))
	}
	slices.SortFunc(gaps, func(a, b Gap) int { return cmp.Or(cmp.Compare(a.Server, b.Server), cmp.Compare(a.Text, b.Text)) })
	return gaps
}

func (r *Report) gapOf(group []shortfall) Gap {
	first := group[0]
	gap := Gap{Code: gapCodeOf(first.Problem), Reason: first.Reason(), Server: first.Server}
	var details, lost []string
	for i, s := range group {
		if i == 0 || s.Cause() != group[i-1].Cause() || s.missing != group[i-1].missing {
			details, lost = append(details, s.message()), append(lost, s.missing)
		}
	}
	things := r.thingsCutBy(group)
	if gap.Nodes, lost = nodesOf(things), slices.Compact(lost); len(things) > 0 {
		gap.Node = things[0].node
	}
	if lost[0] == "" {
		lost[0] = r.lostLinks(things)
	} else {
		lost[len(lost)-1] += fmt.Sprintf(" in the %s of %s", r.asked.Kind, r.startsInWords())
	}
	if gap.Code == GapNotSearched {
		gap.Thing, first.Subject = first.Subject, fmt.Sprintf("%q", first.Subject)
	}
	firm := first.Server
	if first.Code == result.Stale && firm == "" {
		firm = "a firm on the way"
	} else if first.Code == result.BehindIt {
		firm = "A firm behind " + firm
	}
	text, near := gapTexts[gap.Code], ""
	switch beyond, isCounted := r.beyond[first.Server]; {
	case first.Code == result.LoadInDoubt:
		text = "{firm} has no record that a container was unpacked before its next trip, and does not show the other load. So the report may not show {lost}. Ask them."
	case gap.Code == GapWithheld && isCounted:
		gap.Beyond, text = &beyond, "{firm} does not show {lost}. It counts "+beyond.String()+" from there. Ask them."
	case first.Detail != "":
		near = "; it has " + first.Detail
	}
	if slices.ContainsFunc(group, func(s shortfall) bool { return s.Code == result.CutBehind }) {
		text = strings.Replace(text, " Ask them.", " It says that its own answer for that part is not complete. Ask them.", 1)
	}
	gap.Text = strings.NewReplacer("{firm}", firm, "{lost}", strings.Join(lost, ", or "), "{subject}", first.Subject, "{near}", near).Replace(text)
	gap.Detail = strings.Join(slices.Compact(details), "; ")
	return gap
}

// thingsCutBy lists the rows from which the links may be missing.
func (r *Report) thingsCutBy(group []shortfall) (things []*vertex) {
	causes := map[result.Problem]bool{}
	for _, s := range group {
		causes[s.Cause()] = causes[s.Cause()] || s.missing == ""
	}
	for _, thing := range r.things {
		if slices.ContainsFunc(thing.cutBy, func(cause result.Problem) bool { return causes[cause] }) {
			things = append(things, thing)
		}
	}
	return things
}

func (r *Report) lostLinks(things []*vertex) string {
	named := someOf(labelsOf(things[:min(len(things), namedInALine)]), len(things), "; ")
	switch {
	case len(things) == 0 && r.asked.Kind == Trace:
		return "all that went into " + r.startsInWords()
	case len(things) == 0:
		return "everywhere that " + r.startsInWords() + " went"
	case r.asked.Kind == Trace:
		return "what went into " + named
	default:
		return "where " + named + " went"
	}
}

func (r *Report) startsInWords() string {
	names := r.asked.Things
	if r.starts > 0 {
		names = labelsOf(r.things[:r.starts])
	}
	return someOf(names, len(names), "; ")
}

// whyIncomplete has the text of each gap.
func (r *Report) whyIncomplete() (sentences []string) {
	for _, gap := range r.gaps {
		sentences = append(sentences, gap.Text)
	}
	return sentences
}
