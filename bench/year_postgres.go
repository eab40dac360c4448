package main

import (
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"
)

// measureInPostgres gives the maker its store in the cluster that also has the peer's table.
func (r *yearRun) measureInPostgres() {
	peer := r.postgres()
	drop := func() { must(peer.SQL("DROP SCHEMA IF EXISTS pets CASCADE")) }
	drop()
	r.lab.cleanups = append(r.lab.cleanups, drop)
	embedded := r.keepLoaded(maker)
	loaded := timed(func() { r.lab.output(r.lab.pets, "load", "--store", peer.URL(), r.path("files-", maker)) })
	r.compare("in PostgreSQL: a load ÷ the embedded store's", 3, loaded, embedded)
	peer.psql("VACUUM ANALYZE", "CHECKPOINT") // which else would come during the walks
	size := must(peer.SQL("SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables WHERE schemaname = 'pets'"))
	r.note("in PostgreSQL: the tables and their indexes", megabytes(must(strconv.Atoi(size))))
	r.measureFirstWalks(peer)

	own := *r
	staff := r.lab.asking(unstarted(), "staff")
	own.firms[maker], own.stores[maker] = staff, peer.URL()
	r.note("in PostgreSQL: from a start until `/readyz` is 200", own.serve(maker))
	defer staff.servers[0].stop()
	r.note("in PostgreSQL: a server's memory", megabytes(ownMemory(staff.servers[0].pid)))
	for i, things := range r.sizes {
		lot := yearLot(i + 1)
		r.compare(fmt.Sprint("in PostgreSQL: ", things, " things ÷ its own recursive query"), 3, medians(turns, staff.walkTimer(lot, peer), peer.timer(lot))...)
		r.note(fmt.Sprint("in PostgreSQL: the whole report of ", things, " things"), medians(3, staff.reportTimer(lot))[0])
	}
	const batch = 100
	r.note("in PostgreSQL: an event captured in batches of 100", medians(burst, func() time.Duration {
		return timed(func() { check(own.write(batch / eventsOfAPallet)) }) / batch
	})[0])
}

func unstarted() *server {
	free := must(net.Listen("tcp", "127.0.0.1:0"))
	defer free.Close()
	return &server{url: "http://" + free.Addr().String()}
}

// measureFirstWalks asks a server that has cached none of the recall's rows, but has made another.
func (r *yearRun) measureFirstWalks(peer *postgres) {
	first := func(target string, measure func(ask func())) {
		c := r.lab.asking(unstarted(), "staff")
		s := c.servers[0]
		s.args = []string{"serve", "--log-level=error", "--listen", strings.TrimPrefix(s.url, "http://"), "--store", peer.URL()}
		c.launch(s)
		defer s.stop()
		for lot := range burst {
			c.fetchWhole(queryTarget(walkOf(yearLot(len(r.sizes)+1+lot)), "nodes", true), new(byteCounter))
		}
		measure(func() { c.fetchWhole(target, new(byteCounter)) })
	}
	for i, things := range r.sizes {
		lot := yearLot(i + 1)
		walk, counts := queryTarget(walkOf(lot), "nodes", true), []string(nil)
		r.compare(fmt.Sprint("in PostgreSQL: ", things, " things, with none in the server's cache ÷ the recursive query"), 3, medians(turns, func() (took time.Duration) {
			first(walk, func(ask func()) { took = timed(ask) })
			return took
		}, peer.timer(lot))...)
		for _, target := range []string{walk, reportOf("<" + lot + ">")} {
			first(target, func(ask func()) { counts = append(counts, strconv.Itoa(len(must(peer.Statements(ask))))) })
		}
		r.note(fmt.Sprint("in PostgreSQL: the statements of that walk to ", things, " things, and of the report"), strings.Join(counts, ", "))
	}
}
