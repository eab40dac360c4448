package result

import (
	"regexp"
	"strings"
)

// This file is the adapter for older servers, and the only code that goes by wording.
// They send a sentence and no code, and match some of ours letter for letter, as may
// programs that read errors and warnings. So no sentence here may change.

// A code takes the first of its sentences for which it has all the fields.
var sentences = []struct {
	code Code
	text string
}{
	{TTLRanOut, "the TTL of {subject} ran out with a step left"},
	{TooSlow, "it had not finished when the query's time ran out"},
	{TooManyWays, "the walk came to a node of server {server} by more than {subject} ways through grants, and what is granted only along the others may be missing"},
	{NotSearched, "not all of its data was searched for {subject}: {detail}"},
	{NoAddress, "the server {subject} has no hasIP address"},
	{NotGranted, "the step {subject} is not granted"},
	{GrantLapsed, "a part of this caller's grant no longer matches anything"},
	{LateList, "its list of names is late, so it may have more of the walk's nodes"},
	{BehindIt, "a server behind it, which may have this node, could not be asked"},
	{Stale, "its data is stale: {detail}"},
	{Stale, "its data is stale"},
	{LoadedAt, "server {server} last loaded data at {subject}"},
	{VerdictsOnly, "it answered {detail}: this caller is granted only verdicts: ask a path query with format=verdict"},
	{VerdictsOnly, "this caller is granted only verdicts: ask a path query with format=verdict"},
	{Concealed, "a part of the walk, here or behind this server, could not be made"},
	{ShowsOwn, "there is more from here, which it does not show"},
	{CutBehind, "the part that it does not show is not complete"},
	{LoadInDoubt, "a container may have held another load too, for want of a record of its unpacking, and that is not shown"},
	{PrivateStretch, "the way goes on through something private"},
	{PointerWithheld, "the way goes on at a server that is no supplier or customer"},
	{Unconfirmed, "it has no record of {subject}; it has {detail}"},
	{Unconfirmed, "it has no record of {subject}"},
	{IsPartner, "server {server} has asked its partner {subject}"},
	{OnlyReceipts, "server {server} shows only that the goods arrived"},
	{Beyond, "server {server} counts the lots and deliveries beyond what {detail} delivered: {subject}"},
	{PrivateServer, "the walk would go on at a server that is private"},
	{PrivateCrossing, "the walk would go on at another server, through a private node"},
	{PrivateFilter, "a filter cannot be put to a private node"},
	{PrivateValue, "a step cannot be taken back from a private value"},
	{PrivateVerdict, "the verdict turns on a private node"},

	{UnknownStart, "no server knows {subject}; did you mean {detail}?"},
	{UnknownStart, "no server knows {subject}"},
	{UnheardStart, "no server that answered knows {subject}; did you mean {detail}?"},
	{UnheardStart, "no server that answered knows {subject}"},
	{UnknownAtHome, "{subject} points to server {server}, which does not know it"},
	{UnknownAtHome, "more nodes point to server {server}, which does not know them"},
	{PrivateNodes, "server {server} keeps some nodes of this walk private"},
	{PrivateBack, "server {server} keeps some nodes private, and a step back from those is not found"},
	{PartnerPrivate, "partner {subject} keeps some nodes private, and a step back from those is not found"},
	{PartnerPrivate, "a partner keeps some nodes private, and a step back from those is not found"},
	{PartnerClosed, "partner {subject} lets server {server} see nothing, so what it knows is not in the answer"},
	{PartnerClosed, "a partner lets server {server} see nothing, so what it knows is not in the answer"},
	{StaleList, "server {server} could not renew the list of names of partner {subject}, which is {detail} old: what was added there since may be missing"},
	{StaleList, "server {server} could not renew the list of names of a partner, which is {detail} old: what was added there since may be missing"},
	{NotPutToAll, "under a grant, server {server} does not put a step to all its partners: some are asked only about the names that they list"},
	{OnlyGrantedSteps, "at server {server} and behind it, a step along any predicate takes only those that are granted"},
	{ConcealedWarning, "a server on the way has a warning, which a trace would show"},
	{Type1Server, "server {server} speaks only type 1, and may leave out edges without a word: those past a node's first 100, " +
		"after a text with a comma, at a false node or behind a chain of pointers, and all if its repository is missing"},
	{NoSnapshot, "server {server} cannot hold its data still, so what was written there during the report may show only in part"},
	{PassedUnopened, "partner {server} passed a container on unopened, so the firm that unpacked it was not asked what it made of the goods; reach=all asks every firm"},
	{NotInTime, "server {server} is of an earlier release and cannot keep to time, so its part has every trip of a container and every load of a vessel"},
	{NotInTime, "a server on the way is of an earlier release and cannot keep to time, so its part has every trip of a container and every load of a vessel"},
	{RecordsUnheard, "server {server} could not be asked when containers were unpacked and vessels emptied, so the answer may hold too much"},
	{UnpackingNotGranted, "a grant does not show what server {server} knows of unpacking or cleaning, so things keep their loads and the answer may hold too much"},
}

var placeholder = regexp.MustCompile(`\\?\{(server|subject|detail)\\?\}`)

func (w *Warning) field(name string) *string {
	return map[string]*string{"server": &w.Server, "subject": &w.Subject, "detail": &w.Detail}[strings.Trim(name, "{}")]
}

// Message words a warning. A code without a sentence leaves that to the detail.
func (w Warning) Message() string {
	for _, sentence := range sentences {
		if sentence.code != w.Code {
			continue
		}
		filled := true
		text := placeholder.ReplaceAllStringFunc(sentence.text, func(name string) string {
			filled = filled && *w.field(name) != ""
			return *w.field(name)
		})
		if filled {
			return text
		}
	}
	return w.Detail
}

// Message words a problem, for those who run servers and write queries.
func (p Problem) Message() string { return Warning{p.Code, p.Server, p.Subject, p.Detail}.Message() }

var sentenceForms = func() (forms []*regexp.Regexp) {
	for _, sentence := range sentences {
		forms = append(forms, regexp.MustCompile("^"+placeholder.ReplaceAllString(regexp.QuoteMeta(sentence.text), "(?P<$1>.+)")+"$"))
	}
	return forms
}()

// ReadWarning undoes Message.
func ReadWarning(message string) Warning {
	for i, form := range sentenceForms {
		if parts := form.FindStringSubmatch(message); parts != nil {
			read := Warning{Code: sentences[i].code}
			for at := 1; at < len(parts); at++ {
				*read.field(form.SubexpNames()[at]) = parts[at]
			}
			return read
		}
	}
	return Warning{Code: Hint, Detail: message}
}

// ReadProblem undoes Message.
func ReadProblem(kind ProblemKind, server, message string) Problem {
	read := ReadWarning(message)
	if problem := (Problem{Kind: kind, Code: read.Code, Server: server, Subject: read.Subject, Detail: read.Detail}); read.Code != Hint && problem.Message() == message {
		return problem
	}
	return Problem{Kind: kind, Server: server, Detail: message}
}

// AsProblem is for work that an older server has dropped with only a warning.
func (w Warning) AsProblem() (problem Problem, is bool) {
	return Problem{Kind: ProblemLimit, Code: w.Code, Server: w.Server, Subject: w.Subject}, w.Code == TooManyWays
}

// RefusesType2 reports whether a text is what the first implementation answers to a batch.
func RefusesType2(text string) bool {
	return strings.HasPrefix(text, "%%") && strings.Contains(text, "not implemented")
}
