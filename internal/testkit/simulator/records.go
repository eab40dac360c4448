package simulator

import (
	"math/rand/v2"
	"slices"
	"time"
)

// Record is an event as its firm books it.
type Record struct {
	*Event
	Booked time.Time
	// IsDayOnly is for a firm that keeps no times.
	IsDayOnly bool
	// IsPaperless is for one that names no documents.
	IsPaperless bool
}

// Flaws are the ways in which books fall short of what happened. With none they tell it exactly.
type Flaws struct {
	// LostUnpacking leaves out a third of the unpackings and clean-outs.
	LostUnpacking bool
	// Days has two firms of three book dates, each in its own zone. Midnight has all book 00:00 UTC of the day.
	Days, Midnight bool
	// LateUse books half of the production up to ten days late. A draw is still booked before its vessel is filled
	// for the next load: after that, no record would tell it from a draw of that load.
	LateUse bool
	// EmptyTrips books the trips of empty crates as shipments, which look like loads whose packing went unrecorded.
	EmptyTrips bool
	// LostReceipts leaves out half of the receipts, and NoDocuments all that would tie one to its shipment.
	LostReceipts, NoDocuments bool
}

// Records returns the books of all firms.
func (w *World) Records(flaws Flaws) (records []Record) {
	random := rand.New(rand.NewPCG(w.config.Seed, 2))
	keepsDays := map[*Firm]bool{}
	for _, firm := range w.Firms {
		keepsDays[firm] = flaws.Days && random.IntN(3) > 0
	}
	for _, e := range w.Events {
		record := Record{Event: e, Booked: e.Time, IsDayOnly: keepsDays[e.Firm], IsPaperless: flaws.NoDocuments}
		switch {
		case e.Step == MovedEmpty && !flaws.EmptyTrips:
			continue
		case (e.Step == Unpacked || e.Step == Cleaned) && flaws.LostUnpacking && random.IntN(3) == 0:
			continue
		case e.Step == Received && flaws.LostReceipts && random.IntN(2) == 0:
			continue
		case e.Step == Made && flaws.LateUse && random.IntN(2) == 0:
			record.Booked = e.Time.Add(time.Duration(random.Int64N(int64(w.timeToBook(e)))).Truncate(time.Second))
		}
		if flaws.Midnight {
			record.Booked = record.Booked.Truncate(24 * time.Hour)
		}
		record.Booked = record.Booked.In(e.Firm.Zone)
		records = append(records, record)
	}
	return records
}

func (w *World) timeToBook(made *Event) time.Duration {
	const most = 10 * 24 * time.Hour
	var cleaned []*Thing
	for _, e := range w.Events[made.Number:] {
		if e.Step == Cleaned && made.Names(e.Holder) {
			cleaned = append(cleaned, e.Holder)
		} else if e.Step == Filled && slices.Contains(cleaned, e.Holder) {
			return min(e.Time.Sub(made.Time), most)
		}
	}
	return most
}

// Of returns the records of one firm.
func Of(firm *Firm, records []Record) []Record {
	return those(records, func(r Record) bool { return r.Firm == firm })
}
