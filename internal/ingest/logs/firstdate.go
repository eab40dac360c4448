package logs

import (
	"slices"
	"time"

	"pets/internal/rdf"
)

// rowDate is when a row was first booked.
type rowDate struct {
	start time.Time
	spelt rdf.Term
}

// datesOf sorts the dates of some rows by step. No step stands for them all.
func datesOf(rows []row) map[rdf.Term][]rowDate {
	dates := map[rdf.Term][]rowDate{}
	for _, r := range rows {
		if r.first == "" {
			continue
		}
		start, _ := spanOf(r.first)
		if dates[""] = append(dates[""], rowDate{start, r.first}); r.step != "" {
			dates[r.step] = append(dates[r.step], rowDate{start, r.first})
		}
	}
	for _, own := range dates {
		slices.SortFunc(own, func(a, b rowDate) int { return a.start.Compare(b.start) })
	}
	return dates
}

// firstDate is where an export begins. A row that was entered late with an old date does not count, or the feed would lose
// all its rows in between. Such rows are known by the gap after them, in which the feed has more rows than they are, on several days.
func firstDate(given, old []rowDate) rowDate {
	const day = 23 * time.Hour // when the clocks go forward
	for i := len(given) / 2; i > 0; i-- {
		from, to := placeOf(old, given[i-1].start.Add(time.Nanosecond)), placeOf(old, given[i].start)
		if to-from > i && old[to-1].start.Sub(old[from].start) >= day {
			return given[i]
		}
	}
	return given[0]
}

func placeOf(dates []rowDate, moment time.Time) int {
	at, _ := slices.BinarySearchFunc(dates, moment, func(date rowDate, sought time.Time) int { return date.start.Compare(sought) })
	return at
}
