package main

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
)

func walkOf(lot string) string { return "<" + lot + ">/{^trace:madeFrom|^trace:contains}*" }

func reportOf(thing string) string {
	return "/api/recall?" + url.Values{"thing": {thing}, "format": {"json"}}.Encode()
}

// walkTimer holds a recall's things to PostgreSQL's.
func (c *cluster) walkTimer(lot string, peer *postgres) func() time.Duration {
	// The walk also passes the events that packed and made the things, which the table leaves out.
	got := slices.DeleteFunc(c.matches(walkOf(lot), true), func(node string) bool { return strings.HasPrefix(node, "<"+thing("event/")) })
	if want := peer.recall(lot); !slices.Equal(got, want) {
		check(fmt.Errorf("the recall of %s has %d things, and PostgreSQL's has %d others", lot, len(got), len(want)))
	}
	return c.timerOf(queryTarget(walkOf(lot), "nodes", true))
}

// measureWalks asks the maker's server alone, which has all the links between things.
func (r *yearRun) measureWalks() {
	peer, staff := r.postgres(), r.staff()
	granted := r.lab.asking(staff.servers[0], firmNames[supplier])
	for i, things := range r.sizes {
		lot := yearLot(i + 1)
		t := medians(turns, staff.walkTimer(lot, peer), peer.timer(lot), granted.walkTimer(lot, peer))
		r.compare(fmt.Sprint(things, " things on one server ÷ PostgreSQL"), 0.33, t[0], t[1])
		r.compare(fmt.Sprint(things, " things under a grant ÷ with `read`"), 1.3, t[2], t[0])
		r.compare(fmt.Sprint(things, " things: the whole report ÷ that walk"), 3, medians(turns, staff.reportTimer(lot), staff.walkTimer(lot, peer))...)
	}
	r.note("a recall by lot number, in another case", staff.timerOf(reportOf("f-1"))())
	underGrant, withRead := granted.walkTimer(yearLot(1), peer), staff.walkTimer(yearLot(1), peer)
	r.whileWriting(func() {
		r.compare(fmt.Sprint(r.sizes[0], " things under a grant ÷ with `read`, during writes"), 1.3, medians(10*turns, underGrant, withRead)...)
	})
}

// reportTimer takes no bursts, which would be long.
func (c *cluster) reportTimer(lot string) func() time.Duration {
	return func() time.Duration { return timed(func() { c.fetchWhole(reportOf("<"+lot+">"), new(byteCounter)) }) }
}

var smallRecall = queryTarget(walkOf(yearLot(1)), "nodes", true)

// measurePartners asks the supplier's server, which knows only that its lots went to the maker.
func (r *yearRun) measurePartners() {
	peer := r.postgres()
	r.note("from a kill and a restart until `/readyz` is 200", r.link())
	buyer := r.firms[supplier]
	r.note("from then to a partner's first whole recall", timed(r.awaitRecall))
	time.Sleep(5 * time.Second)
	r.note("the maker's memory at rest, without the page cache", megabytes(ownMemory(r.staff().servers[0].pid)))
	for i, things := range r.sizes {
		lot := yearLot(i + 1)
		r.compare(fmt.Sprint(things, " things on three servers under grants ÷ PostgreSQL"), 1, medians(turns, buyer.walkTimer(lot, peer), peer.timer(lot))...)
	}
}

func (r *yearRun) awaitRecall() {
	r.lab.await("a whole recall", func() bool { return r.firms[supplier].hasWhole(smallRecall, r.sizes[0]) })
}
