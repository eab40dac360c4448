package intime

import (
	"context"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
)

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

func (k *Keeper) mayBeElsewhere(node refs.Ref) bool {
	return !k.bearing.byLists || k.others.IsShared(node)
}

// timelineOf returns nil, and asks, if it is not known yet.
func (k *Keeper) timelineOf(node refs.Ref, reach Reach) *timeline {
	if t := k.timelines.Get(node); t != nil && t.reach >= reach {
		return t
	}
	switch asked := k.asked.At(node); {
	case *asked >= reach:
	case k.mayBeElsewhere(node):
		*asked, k.questions = reach, refs.Append(k.questions, Question{node, reach})
	default:
		*asked, k.own = All, refs.Append(k.own, Question{node, All})
	}
	return nil
}

// AnswerOwn answers the questions that no other server need hear, and returns them.
func (k *Keeper) AnswerOwn(ctx context.Context) []Question {
	own := k.own
	k.own = nil
	k.Learn(ctx, own, nil)
	return own
}

// Learn takes the other servers' answers to some questions.
func (k *Keeper) Learn(ctx context.Context, questions []Question, answers map[refs.Ref][]timing.Record) {
	things, made := make([]refs.Ref, 0, len(questions)), make([]timeline, len(questions))
	for i, q := range questions {
		if known := k.timelines.Get(q.Node); known == nil || known.reach < q.Reach {
			made[i] = timeline{node: q.Node, reach: q.Reach, records: answers[q.Node], isShared: len(answers[q.Node]) > 0}
			*k.timelines.At(q.Node), things = &made[i], append(things, q.Node)
		}
	}
	things = distinct(things)
	k.addRecords(ctx, &k.timelines, things, k.depth)
	for _, thing := range things {
		t := k.timelines.Get(thing)
		if k.bytes += (1 + len(t.records)) * bytesPerRecord; len(t.records) > 0 {
			t.Timeline, t.records = timing.NewTimeline(t.records), nil
		}
		t.IsVessel = t.IsVessel || isVesselByName(k.terms.Local(thing))
	}
}

// KeepsToTime reports whether a thing is known to be a container or a vessel.
func (k *Keeper) KeepsToTime(node refs.Ref) bool {
	t := k.timelines.Get(node)
	return t != nil && (t.IsContainer || t.IsVessel)
}

// SeesNoEnd reports whether a grant keeps from this walk when a thing was unpacked or emptied.
func (k *Keeper) SeesNoEnd(node refs.Ref) bool {
	t := k.timelines.Get(node)
	return t != nil && (t.IsContainer && k.withholds(unpackingSteps...) || t.IsVessel && k.withholds(rdf.Emptied))
}

// Records answers another server's question. After an error it gives none, since a part could mislead.
func (k *Keeper) Records(ctx context.Context, things []refs.Ref) map[refs.Ref][]timing.Record {
	var gathered timelines
	things = distinct(things)
	made, records := make([]timeline, len(things)), map[refs.Ref][]timing.Record{}
	for i, thing := range things {
		made[i], *gathered.At(thing) = timeline{node: thing, isShared: true}, &made[i]
	}
	k.addRecords(ctx, &gathered, things, forOthers)
	for i := range made {
		if len(made[i].records) > 0 && k.err == nil {
			records[made[i].node] = made[i].records
		}
	}
	return records
}
