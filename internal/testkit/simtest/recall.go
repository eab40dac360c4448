package simtest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/testkit/simulator"
)

// Recall holds a recall's rows and shipments to the truth.
func (f Fit) Recall(t testing.TB, what string, got Report, world *simulator.World, truth simulator.Recall) {
	t.Helper()
	f.Rows(t, what, got, world, truth)
	for _, thing := range truth.Things() {
		if row := got.Row(thing.IRI); row != nil {
			f.history(t, fmt.Sprintf("%s: %s", what, thing), row, world.History(thing, truth))
		}
	}
	f.Shipments(t, what, got.Shipments, truth.Lines)
}

// Rows compares only which things a recall has, and when they held the goods.
func (f Fit) Rows(t testing.TB, what string, got Report, world *simulator.World, truth simulator.Recall) {
	t.Helper()
	f.whole(t, what, got)
	f.Things(t, what, got.Things(), truth.Things())
	for _, thing := range truth.Things() {
		if row := got.Row(thing.IRI); row != nil {
			f.held(t, fmt.Sprintf("%s: %s", what, thing), row, truth.Held[thing], world)
		}
	}
}

func (f Fit) whole(t testing.TB, what string, got Report) {
	t.Helper()
	if !got.Complete {
		t.Errorf("%s is incomplete: %v", what, got.Errors)
	}
	for _, row := range got.Rows {
		if row.Uncertain && f == Exactly {
			t.Errorf("%s is not sure of %s: %q", what, row.Node, row.Notes)
		}
	}
}

// held compares a row's times. With no spans, the thing holds the goods for good.
func (f Fit) held(t testing.TB, about string, row *Row, spans []simulator.Span, world *simulator.World) {
	t.Helper()
	fits := len(row.Held) == len(spans)
	for i := 0; fits && i < len(spans); i++ {
		fits = row.Held[i].From.Is(world.AsBooked(spans[i].From)) && row.Held[i].Until.Is(world.AsBooked(spans[i].Until))
	}
	if f != Exactly {
		fits = row.Held == nil || spans != nil && !slices.ContainsFunc(spans, func(span simulator.Span) bool { return !row.covers(span, f) })
	}
	if !fits {
		t.Errorf("%s is held %v, and in truth %v", about, row.Held, spans)
	}
}

func (r *Row) covers(span simulator.Span, f Fit) bool {
	for _, held := range r.Held {
		from, _ := held.From.bounds()
		_, until := held.Until.bounds()
		if f == AtLeastTheDays {
			until = until.Add(24 * time.Hour)
		}
		if !from.After(span.From) && (held.Until == "" || !span.Until.IsZero() && !until.Before(span.Until)) {
			return true
		}
	}
	return false
}

func (f Fit) history(t testing.TB, about string, row *Row, history simulator.History) {
	t.Helper()
	AtLeast.Texts(t, about+": the list of receivers", row.Receivers, namesOf(history.ScannedFor))
	if f != Exactly {
		return
	}
	if strangers := without(row.Receivers, namesOf(history.WentTo)); len(strangers) > 0 {
		t.Errorf("%s never went to %v with the goods", about, strangers)
	}
	var places []string
	for _, e := range history.Events {
		places = append(places, e.Firm.Name+" site")
	}
	f.Texts(t, about+": the list of places", row.Places, places)
	if n := len(history.Events); n > 0 && (!row.First.Is(history.Events[0].Local()) || !row.Last.Is(history.Events[n-1].Local())) {
		t.Errorf("%s has events from %s to %s, and in truth from %s to %s", about, row.First, row.Last, history.Events[0].Local(), history.Events[n-1].Local())
	}
}

func namesOf(firms []*simulator.Firm) (names []string) {
	for _, firm := range firms {
		names = append(names, firm.Name)
	}
	return names
}

// Shipments holds the lines of a report to the deliveries.
func (f Fit) Shipments(t testing.TB, what string, got []Shipment, truth []simulator.Line) {
	t.Helper()
	if !slices.ContainsFunc(got, func(s Shipment) bool { return s.Document != "" }) && f != Exactly {
		atLeastAsMuch(t, what, got, truth)
		return
	}
	// A return names no delivery, so it may be counted on any of the same lot between the same firms.
	unmatched, returned := slices.Clone(got), map[string]*big.Rat{}
	for _, line := range truth {
		about := fmt.Sprintf("%s: %s of %s from %s to %s in %s", what, line.Amount, line.Lot, line.From, line.To, line.Document)
		i := slices.IndexFunc(unmatched, func(s Shipment) bool {
			return s.Lot == line.Lot.Code && s.Product == line.Lot.Product.Name && s.From == line.From.Name && s.To == line.To.Name &&
				slices.Contains(strings.Split(s.Document, "; "), line.Document)
		})
		if i < 0 {
			t.Errorf("%s has no line", about)
			continue
		}
		s, route := unmatched[i], fmt.Sprint(line.Lot, " from ", line.From, " to ", line.To)
		unmatched = slices.Delete(unmatched, i, i+1)
		if !f.line(s, line) {
			t.Errorf("%s, at %s in %v, is %+v", about, line.Time.In(line.From.Zone), line.In, s)
		}
		if returned[route] == nil {
			returned[route] = new(big.Rat)
		}
		returned[route].Add(returned[route], number(s.Returned)).Sub(returned[route], line.Returned.Rat())
	}
	if f != Exactly {
		return
	}
	for _, s := range unmatched {
		t.Errorf("%s should not have the line %+v", what, s)
	}
	for route, excess := range returned {
		if excess.Sign() != 0 {
			t.Errorf("%s: the returns of %s are off by %s", what, route, excess.FloatString(3))
		}
	}
}

// atLeastAsMuch is for lines that no document tells apart: it adds up each lot's between two firms.
func atLeastAsMuch(t testing.TB, what string, got []Shipment, truth []simulator.Line) {
	t.Helper()
	missing := map[[4]string]*big.Rat{}
	for _, line := range truth {
		route := [4]string{line.Lot.Product.Name, line.Lot.Code, line.From.Name, line.To.Name}
		missing[route] = new(big.Rat).Add(cmp.Or(missing[route], new(big.Rat)), line.Amount.Rat())
	}
	for _, s := range got {
		if route := [4]string{s.Product, s.Lot, s.From, s.To}; s.Quantity == "" {
			delete(missing, route)
		} else if missing[route] != nil {
			missing[route].Sub(missing[route], number(s.Quantity))
		}
	}
	for route, amount := range missing {
		if amount.Sign() > 0 {
			t.Errorf("%s: the lines of %v lack %s", what, route, amount.FloatString(3))
		}
	}
}

func (f Fit) line(s Shipment, line simulator.Line) bool {
	if f != Exactly {
		return s.Quantity == "" || number(s.Quantity).Cmp(line.Amount.Rat()) >= 0
	}
	isIn := s.In == "" && line.In == nil || slices.ContainsFunc(line.In, func(holder *simulator.Thing) bool { return holder.IRI == s.In.Value() })
	return is(s.Quantity, line.Amount) && isUnit(s.Unit, line.Lot.Unit()) && s.Received == "" && s.Returned != "" &&
		isIn && !s.Uncertain && s.Time.Is(line.Time.In(line.From.Zone))
}

// number reads null as zero.
func number(text json.Number) *big.Rat {
	if value, isNumber := new(big.Rat).SetString(text.String()); isNumber {
		return value
	}
	return new(big.Rat)
}

func is(text json.Number, amount simulator.Amount) bool {
	return text != "" && number(text).Cmp(amount.Rat()) == 0
}

func isUnit(text string, unit simulator.Unit) bool {
	spellings := map[simulator.Unit][]string{simulator.Kilograms: {"kg", "kgm"}, simulator.Cases: {"cs"}, simulator.Pieces: {"", "pcs", "ea"}}
	return slices.Contains(spellings[unit], strings.ToLower(text))
}
