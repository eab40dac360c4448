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
	Others Others
	// IsInScope is set if the data is what a role shows. That may grow, and has only the loads that are on the way.
	IsInScope bool
}

// Others tells which nodes other servers may have records of.
type Others interface {
	// GoesByLists reports whether that can only be those for which IsShared is true.
	GoesByLists(ctx context.Context) bool
	IsShared(node refs.Ref) bool
}

// Keeper is for one run.
type Keeper struct {
	events
	others    Others
	bearing   Bearing
	depth     depth
	isInScope bool

	contains, madeFrom, inEvent, sameAs, childEPCs, epcClass rdf.ID

	times          []timing.Times // by When
	texts          map[When]string
	byText         map[string]When
	timelines      timelines
	routes         map[refs.Ref][]Route // of the containers that are unpacked behind a partner
	asked          refs.Table[Reach]
	own, questions []Question // for this server alone, and for others too
	bytes          int
}

// New returns a keeper that has read nothing yet.
func New(config Config) *Keeper {
	k := &Keeper{others: config.Others, isInScope: config.IsInScope, times: []timing.Times{timing.AllTimes}, texts: map[When]string{}, byText: map[string]When{}}
	k.reader = reader{data: config.Data, terms: config.Terms, filter: config.Filter, withheld: withheldFrom(config.Job), has: map[rdf.Triple]bool{}}
	if config.IsInScope {
		k.data = nil
	}
	ids := config.Terms.IDsOf(rdf.Contains, rdf.MadeFrom, rdf.InEvent, rdf.SameAs, rdf.ChildEPCs, rdf.EPCClass)
	k.contains, k.madeFrom, k.inEvent, k.sameAs, k.childEPCs, k.epcClass = ids[0], ids[1], ids[2], ids[3], ids[4], ids[5]
	if config.Job.WantsTimes {
		k.depth = forLevels
	}
	return k
}

// Forget drops all that was read, for data that has grown. No move may be waiting.
func (k *Keeper) Forget() {
	k.events, k.timelines, k.asked = events{reader: k.reader}, timelines{}, refs.Table[Reach]{}
}

// Err returns the error of the source, after which every edge holds for good.
func (k *Keeper) Err() error { return k.err }

// What a keeper holds, with the room that lists and maps leave to grow.
const (
	bytesPerTimes  = 192
	bytesPerRecord = 320
	bytesPerEvent  = 256
)

// Bytes estimates the keeper's memory.
func (k *Keeper) Bytes() int {
	return k.bytes + len(k.times)*bytesPerTimes + k.count*bytesPerEvent + k.known.Bytes() + k.entries.Bytes() + k.timelines.Bytes()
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
