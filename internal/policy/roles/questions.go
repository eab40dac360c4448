package roles

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"slices"
	"sync"

	"pets/internal/rdf"
	"pets/internal/walk/names"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// question is what one firm's dealings ask a partner's. It has one of its lists.
type question struct {
	// Sent asks a supplier how some things came to the asker.
	Sent []rdf.Term `json:"sent,omitempty"`
	// Confirm asks whether the other side has a record of some hand-overs.
	Confirm []claim `json:"confirm,omitempty"`
	// Sought asks a supplier which of its deliveries to the asker hold some goods.
	Sought []view.Sought `json:"sought,omitempty"`
	// Via has a random mark for each question that waits for this one, by which a server sees that it has come round a ring.
	Via []string `json:"via,omitempty"`
}

type answer struct {
	// HasRole is false if the asker has none there, and then there is nothing more.
	HasRole  bool          `json:"role"`
	Sendings []sending     `json:"sendings,omitempty"`
	Verdicts []verdict     `json:"verdicts,omitempty"`
	Holders  []view.Holder `json:"holders,omitempty"`
	// IsCut is set if this server's data, or a server behind it, may have more.
	IsCut bool `json:"cut,omitempty"`
}

const (
	mostAsked = 2048 // things in one question
	// mostHops ends a ring that replicas do not see. A longer chain is cut, and says so.
	mostHops = 32
)

// ask is safe for concurrent use. It returns no answer with a problem.
func (t *dealings) ask(p *partner, q question) (*answer, *result.Problem) {
	mark := rand.Text()
	leave, _ := t.underWay.enter(t.query, mark)
	defer leave()
	if q.Via = append(slices.Clip(t.via), mark); len(q.Via) > mostHops {
		return nil, &result.Problem{Kind: result.ProblemLimit, Server: t.self, Detail: "the question has passed too many servers"}
	}
	text, _ := json.Marshal(q) // it has only texts and numbers
	reply, problem := t.network.Ask(t.ctx, p.name, string(text))
	a := &answer{}
	if problem == nil && reply != "" && json.Unmarshal([]byte(reply), a) != nil {
		problem = &result.Problem{Kind: result.ProblemPeer, Server: p.name, Detail: "its answer to a question is malformed"}
	}
	if problem != nil {
		return nil, problem
	}
	return a, nil
}

// notice names no supplier to a caller that is not sure to be shown it.
func (t *dealings) notice(p *partner, a *answer, problem *result.Problem) {
	if problem == nil && a.IsCut {
		problem = &result.Problem{Kind: result.ProblemPeer, Code: result.BehindIt, Server: p.name}
	}
	if problem != nil && (t.scope != nil && p != t.scope.caller || t.grant != nil) {
		problem = &result.Problem{Kind: result.ProblemPeer, Code: result.BehindIt, Server: t.self}
	}
	if problem != nil {
		t.problems = append(t.problems, *problem)
	}
}

// suppliers are those that a question may be passed on to.
func (t *dealings) suppliers() []*partner {
	return slices.DeleteFunc(slices.Clone(t.partners.all), func(p *partner) bool { return !p.Supplier || t.network == nil || t.isInRing })
}

// askAll puts questions to some partners at once. It notes the failure of each that is missed, once all answers are taken.
func (t *dealings) askAll(questions map[*partner]question, take func(*partner, *answer), isMissed func(*partner) bool) {
	asked := slices.DeleteFunc(slices.Clone(t.partners.all), func(p *partner) bool { _, isAsked := questions[p]; return !isAsked })
	answers, problems := make([]*answer, len(asked)), make([]*result.Problem, len(asked))
	var asking sync.WaitGroup
	for i, p := range asked {
		asking.Go(func() { answers[i], problems[i] = t.ask(p, questions[p]) })
	}
	asking.Wait()
	for i, p := range asked {
		if answers[i] != nil {
			take(p, answers[i])
		}
	}
	for i, p := range asked {
		if (answers[i] == nil || answers[i].IsCut) && isMissed(p) {
			t.notice(p, answers[i], problems[i])
		}
	}
}

// inquire takes each supplier's word on the things that it is worth asking about, and reports whether there was any.
func (t *dealings) inquire(things []rdf.ID, isWorth func(*partner, rdf.ID) bool) (isLearnt bool) {
	for chunk := range slices.Chunk(things, mostAsked) {
		questions := map[*partner]question{}
		for _, p := range t.suppliers() {
			var asked []rdf.ID
			for _, thing := range chunk {
				if key := (partnerThing{p, thing}); !t.asked[key] && isWorth(p, thing) && !t.isPrivate(thing) {
					t.asked[key], asked = true, append(asked, thing)
				}
			}
			if asked != nil {
				questions[p] = question{Sent: t.names(asked)}
			}
		}
		t.askAll(questions, func(p *partner, a *answer) {
			sendings := slices.DeleteFunc(a.Sendings, func(s sending) bool {
				return !slices.Contains(questions[p].Sent, s.Thing) || !areNames(s.Within) || s.At.Until.Millis < s.At.From.Millis
			})
			if deadline, _ := t.ctx.Deadline(); len(sendings) > 0 {
				t.hearsay.keep(t.query, deadline, word{p.name, sendings})
				isLearnt = t.takeWord(p, sendings) || isLearnt
			}
		}, func(p *partner) bool {
			return slices.ContainsFunc(t.ids(questions[p].Sent), func(thing rdf.ID) bool { return t.missesWord(p, thing) })
		})
	}
	return isLearnt
}

// inquireForCustomer finds out which of some things went to the caller in containers that this firm has not opened.
func (t *dealings) inquireForCustomer(things []rdf.ID, from *partner) (isLearnt bool) {
	caller := t.scope.caller
	if t.lists == nil || !t.lists.told[caller.name].Has(names.Of(shipsContainers)) {
		return false
	}
	isAsked := map[rdf.Term]bool{}
	for _, thing := range things {
		isAsked[t.term(thing)] = true
	}
	for _, said := range t.hearsay.of(t.query) {
		if p := t.partners.named(said.from); p != nil {
			isLearnt = t.takeWord(p, slices.DeleteFunc(slices.Clone(said.sendings), func(s sending) bool { return !isAsked[s.Thing] })) || isLearnt
		}
	}
	return t.inquire(things, func(p *partner, thing rdf.ID) bool {
		isDelivered := slices.ContainsFunc(t.standsFor(thing), func(own rdf.ID) bool {
			return slices.ContainsFunc(t.moves(own), func(m move) bool { return m.isTo(caller) })
		})
		// What the caller has asked about may have gone to it in several ways.
		wantsAll := t.way.Recalls || t.via != nil || t.keepsTime(thing)
		return p != caller && (!isDelivered || wantsAll) && (p == from && t.needsWord(p, thing) || t.mayHaveComeUnseen(p, thing))
	}) || isLearnt
}

// areNames checks terms from outside.
func areNames(terms []rdf.Term) bool {
	return !slices.ContainsFunc(terms, func(term rdf.Term) bool {
		read, err := rdf.ParseTerm(string(term))
		return err != nil || !read.IsIRI()
	})
}

func (q *question) isWellFormed() bool {
	return len(q.Sent)+len(q.Confirm)+len(q.Sought) <= mostAsked && areNames(q.Sent) &&
		!slices.ContainsFunc(q.Confirm, func(c claim) bool { return len(c.Names) == 0 || !areNames(c.Names) || !areNames(c.Within) }) &&
		!slices.ContainsFunc(q.Sought, func(s view.Sought) bool { return !areNames(s.Names) })
}

// Answer implements view.Trade.
func (t *dealings) Answer(ctx context.Context, text string) string {
	var q question
	a := answer{HasRole: t.scope != nil}
	if t.begin(ctx); json.Unmarshal([]byte(text), &q) != nil || !q.isWellFormed() {
		a.IsCut = true
	} else if t.via = q.Via; a.HasRole {
		t.isInRing = slices.ContainsFunc(q.Via, func(mark string) bool { return t.underWay.has(t.query, mark) })
		caller, things := t.scope.caller, t.ids(q.Sent)
		for _, c := range q.Confirm {
			things = append(things, t.ids(c.Names)...)
		}
		if t.prepare(things); caller.Customer {
			t.inquireForCustomer(things, nil)
			a.Sendings = t.sendingsTo(caller, things[:len(q.Sent)])
		}
		a.Verdicts = t.judge(q.Confirm)
		if caller.Customer && q.Sought != nil {
			a.Holders = t.holdersFor(caller, q.Sought)
		}
		problems, _ := t.Findings()
		a.IsCut = len(problems) > 0
	}
	reply, _ := json.Marshal(a) // it has only texts and numbers
	return string(reply)
}

// missesWord reports whether an answer may lack something for want of a supplier's word on a thing.
func (t *dealings) missesWord(p *partner, thing rdf.ID) bool {
	if c := t.container(thing); c != nil && t.scope != nil && p != t.scope.caller && t.scope.has(thing, isRecalled) && p.lists(t.term(thing)) {
		return t.mayLieInAnother(p, c, t.scope.members[thing].times)
	}
	// One way to where goods came from is enough for a trace.
	return t.way.Recalls || p.lists(t.term(thing)) || len(t.arrivals(thing, always)) == 0
}
