package main

import "fmt"

// measureRaces has the maker use a new lot of the supplier's, and the supplier recall it as soon as that is acknowledged.
func (r *yearRun) measureRaces() {
	const races = 200
	if !r.isLinked {
		r.link()
	}
	r.awaitRecall()
	incomplete := 0
	for range races {
		for r.left = 0; (r.lot+1-len(r.sizes))%yearSuppliers != 0; {
			r.lot++
		}
		r.addPallet()
		for _, firm := range []int{supplier, maker} {
			check(r.firms[firm].capture(r.take(firm)))
		}
		var report struct {
			Complete bool
			Rows     []struct{}
		}
		buyer := r.firms[supplier]
		buyer.get(buyer.servers[0].url+reportOf("<"+yearLot(r.lot)+">"), &report)
		if !report.Complete {
			incomplete++
		} else if len(report.Rows) != 1+casesOnAPallet+1 {
			check(fmt.Errorf("a recall just after a write is complete, and has %d rows", len(report.Rows)))
		}
	}
	r.note("recalls just after a partner's write that have it; the rest are marked incomplete", fmt.Sprintf("%d of %d", races-incomplete, races))
}
