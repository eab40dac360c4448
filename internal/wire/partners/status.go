package partners

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"pets/internal/walk/names"
	"pets/internal/walk/result"
	"pets/internal/wire/link"
)

// State is how things stand with a partner.
type State string

// The states.
const (
	Linked   State = "linked"
	OneSided State = "one-sided" // only one of the two lists the other
	Down     State = "down"
	Refused  State = "refused"
	Older    State = "older" // it cannot compare names, and is asked as a peer
)

// Status is what a server knows of one partner.
type Status struct {
	Name  string `json:"name"`
	State State  `json:"state"`
	// Shared counts the names that both have. Things leaves out those of the
	// vocabularies that every firm has.
	Shared int       `json:"shared"`
	Things int       `json:"things"`
	Heard  time.Time `json:"heard,omitzero"`
	// Note says what is amiss, and what to do.
	Note string `json:"note,omitempty"`
}

// Statuses lists the partners, and then the named callers that list this server
// without being listed. The counts take in private names, or not.
func (r *Roster) Statuses(private bool) []Status {
	statuses := []Status{}
	var own, vocabulary names.Set
	if listed := r.server.Own(); listed != nil {
		if own, vocabulary = listed.Public, listed.Vocabulary; private {
			own = listed.All
		}
	}
	vocabulary = slices.DeleteFunc(slices.Clone(vocabulary.Sorted()), func(name names.Digest) bool { return !own.Has(name) }).Set()
	for _, p := range r.all() {
		known := p.now()
		status := Status{Name: p.entry.Name, Shared: own.Shared(known.list.Set), Heard: known.heard.UTC().Truncate(time.Second)}
		status.Things = status.Shared - vocabulary.Shared(known.list.Set)
		status.State, status.Note = known.state(status.Things)
		statuses = append(statuses, status)
	}
	for _, caller := range r.callers.all() {
		if caller.name != "" && caller.Instance() != 0 && !slices.ContainsFunc(statuses, func(s Status) bool { return s.Name == caller.name }) {
			note := fmt.Sprintf("it lists this server, which does not list it, so a walk from here does not reach it: add --partner %s=URL", caller.name)
			statuses = append(statuses, Status{Name: caller.name, State: OneSided, Heard: time.Now().UTC().Truncate(time.Second), Note: note})
		}
	}
	return statuses
}

func (k *partnerState) state(things int) (State, string) {
	switch {
	case k.older && errors.Is(k.fault, link.ErrNoRoute):
		return Older, "it runs an older version, so it is asked as a --peer: only a pointer row leads a walk forward to it"
	case kindOf(k.fault) == result.ProblemDenied:
		return Refused, k.cause() + "; it must give this server's token the right read, or a grant"
	case k.link == nil || k.fault != nil || !k.tried:
		return Down, k.cause()
	case time.Since(k.heard) > freshness+lateness:
		return Down, "its link is silent"
	case !k.mutual:
		return OneSided, "it does not list this server as a partner, or gets no list from it, so a walk from there does not come here"
	case things == 0:
		return Linked, "no thing has the same name on both servers, which is nearly always a difference of spelling: run pets check"
	default:
		return Linked, ""
	}
}
