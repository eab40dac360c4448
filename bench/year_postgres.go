package main

import (
	"fmt"
	"net"
	"strconv"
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
	peer.psql("VACUUM ANALYZE") // as the peer's table has had, and autovacuum would do during the walks
	size := must(peer.SQL("SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables WHERE schemaname = 'pets'"))
	r.note("in PostgreSQL: the tables and their indexes", megabytes(must(strconv.Atoi(size))))

	free := must(net.Listen("tcp", "127.0.0.1:0"))
	check(free.Close())
	staff := r.lab.asking(&server{url: "http://" + free.Addr().String()}, "staff")
	own, s := *r, staff.servers[0]
	own.firms[maker], own.stores[maker] = staff, peer.URL()
	r.note("in PostgreSQL: from a start until `/readyz` is 200", own.serve(maker))
	defer s.stop()
	r.note("in PostgreSQL: a server's memory", megabytes(ownMemory(s.pid)))
	for i, things := range r.sizes {
		lot := yearLot(i + 1)
		r.compare(fmt.Sprint("in PostgreSQL: ", things, " things ÷ its own recursive query"), 3, medians(turns, staff.walkTimer(lot, peer), peer.timer(lot))...)
		count := func(target string) int {
			return len(must(peer.Statements(func() { staff.fetchWhole(target, new(byteCounter)) })))
		}
		r.note(fmt.Sprint("in PostgreSQL: statements for the walk to ", things, " things, and for the report"),
			fmt.Sprintf("%d, %d", count(queryTarget(walkOf(lot), "nodes", true)), count(reportOf("<"+lot+">"))))
		r.note(fmt.Sprint("in PostgreSQL: the whole report of ", things, " things"), medians(turns, staff.reportTimer(lot))[0])
	}
	const batch = 100
	r.note("in PostgreSQL: an event captured in batches of 100", medians(burst, func() time.Duration {
		return timed(func() { check(own.write(batch / eventsOfAPallet)) }) / batch
	})[0])
}
