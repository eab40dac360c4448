// Package intime keeps one server's part of a walk to time. It says which edges of a
// move hold, and when, by the timelines of package timing. To make those, it reads
// this server's events and names the things that the other servers must be asked about.
package intime

import (
	"context"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
	"pets/internal/walk/view"
)

// When numbers some times within one run. The zero one is all times.
type When uint32

// Config is what a Keeper is made from.
type Config struct {
	Job    protocol.Job
	Data   source.Catalog
	Terms  *refs.Terms
	Filter view.PrivacyFilter
	// IsAlone is set if there can be no other server.
	IsAlone bool
}

// Keeper is for one run.
type Keeper struct {
	events
	isAlone bool
	depth   depth

	contains, madeFrom, inEvent, sameAs rdf.ID

	times     []timing.Times // by When
	texts     map[When]string
	byText    map[string]When
	timelines refs.Table[*timeline]
	asked     refs.Table[Reach]
	questions []Question
	bytes     int
}

type timeline struct {
	*timing.Timeline
	account
	reach Reach
}

// New returns a keeper that has read nothing yet.
func New(config Config) *Keeper {
	k := &Keeper{isAlone: config.IsAlone, times: []timing.Times{timing.AllTimes}, texts: map[When]string{}, byText: map[string]When{}}
	k.reader = reader{data: config.Data, terms: config.Terms, filter: config.Filter, withheld: withheldFrom(config.Job), has: map[rdf.Triple]bool{}}
	ids := config.Terms.IDsOf(rdf.Contains, rdf.MadeFrom, rdf.InEvent, rdf.SameAs)
	if k.contains, k.madeFrom, k.inEvent, k.sameAs = ids[0], ids[1], ids[2], ids[3]; config.Job.WantsTimes {
		k.depth = forLevels
	}
	return k
}

// Err returns the error of the source, after which every edge holds for good.
func (k *Keeper) Err() error { return k.err }

// SeesUnpacking reports false if a grant keeps the DELETEs from this walk.
func (k *Keeper) SeesUnpacking() bool { return !k.withholds(unpackingSteps...) }

// What a keeper holds, with the room that lists and maps leave to grow.
const (
	bytesPerTimes  = 192
	bytesPerRecord = 320
)

// Bytes estimates the keeper's memory.
func (k *Keeper) Bytes() int {
	return k.bytes + len(k.times)*bytesPerTimes + k.known.Bytes() + k.timelines.Bytes()
}

// Times undoes Number.
func (k *Keeper) Times(when When) timing.Times { return k.times[when] }

// Number may give equal times different numbers.
func (k *Keeper) Number(times timing.Times) When {
	if times.IsAll() {
		return 0
	}
	k.times = refs.Append(k.times, times)
	return When(len(k.times) - 1)
}

// Union is never the zero When, even if it is all times.
func (k *Keeper) Union(a, b When) When {
	k.times = refs.Append(k.times, k.times[a].With(k.times[b]))
	return When(len(k.times) - 1)
}

// Spell is for another server. A nil keeper has only all times.
func (k *Keeper) Spell(when When) string {
	if when == 0 {
		return ""
	}
	if k.texts[when] == "" {
		k.texts[when] = k.times[when].String()
	}
	return k.texts[when]
}

// Read undoes Spell.
func (k *Keeper) Read(text string) When {
	if k == nil || text == "" {
		return 0
	}
	when, known := k.byText[text]
	if !known {
		when = k.Number(timing.ReadTimes(text))
		k.byText[text], k.bytes = when, k.bytes+2*len(text)
	}
	return when
}

// Question asks the other servers for the records of a thing.
type Question struct {
	Node  refs.Ref
	Reach Reach
}

// Reach says which servers a question is for.
type Reach uint8

const (
	// Homes is enough to find out whether a thing is a container or a vessel at all.
	Homes Reach = iota + 1
	// All adds the servers that give no list, any of which may have unpacked it.
	All
)

// Questions returns those since it was last called. Each must come back through Learn.
func (k *Keeper) Questions() []Question {
	questions := k.questions
	k.questions = nil
	return questions
}

// timelineOf returns nil, and asks, if it is not known yet.
func (k *Keeper) timelineOf(node refs.Ref, reach Reach) *timeline {
	if k.isAlone {
		reach = All
	}
	if t := k.timelines.Get(node); t != nil && t.reach >= reach {
		return t
	}
	if asked := k.asked.At(node); *asked < reach {
		*asked, k.questions = reach, refs.Append(k.questions, Question{node, reach})
	}
	return nil
}

// Learn takes the other servers' answers to some questions.
func (k *Keeper) Learn(ctx context.Context, questions []Question, answers map[refs.Ref][]timing.Record) {
	accounts, things := make(map[refs.Ref]*account, len(questions)), make([]refs.Ref, 0, len(questions))
	for _, q := range questions {
		if known := k.timelines.Get(q.Node); known != nil && known.reach > q.Reach {
			continue
		}
		t := &timeline{account: account{node: q.Node, records: answers[q.Node], isShared: len(answers[q.Node]) > 0}, reach: q.Reach}
		if accounts[q.Node] == nil {
			things = append(things, q.Node)
		}
		*k.timelines.At(q.Node), accounts[q.Node] = t, &t.account
	}
	k.addRecords(ctx, accounts, things, k.depth)
	for _, thing := range things {
		t := k.timelines.Get(thing)
		k.bytes += (1 + len(t.records)) * bytesPerRecord
		t.Timeline, t.records = timing.NewTimeline(t.records), nil
		t.IsVessel = t.IsVessel || isVesselByName(k.terms.Local(thing))
	}
}

// KeepsToTime reports whether a thing is known to be a container or a vessel.
func (k *Keeper) KeepsToTime(node refs.Ref) bool {
	t := k.timelines.Get(node)
	return t != nil && (t.IsContainer || t.IsVessel)
}

// IsContainer is KeepsToTime without the vessels.
func (k *Keeper) IsContainer(node refs.Ref) bool {
	return k.KeepsToTime(node) && k.timelines.Get(node).IsContainer
}

// Records answers another server's question. After an error it gives none, since a part could mislead.
func (k *Keeper) Records(ctx context.Context, things []refs.Ref) map[refs.Ref][]timing.Record {
	accounts, records := make(map[refs.Ref]*account, len(things)), map[refs.Ref][]timing.Record{}
	for _, thing := range things {
		accounts[thing] = &account{node: thing, isShared: true}
	}
	k.addRecords(ctx, accounts, distinct(things), forOthers)
	for thing, of := range accounts {
		if len(of.records) > 0 && k.err == nil {
			records[thing] = of.records
		}
	}
	return records
}
