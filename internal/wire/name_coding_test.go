package wire

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source/memory"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// oneWay is the names of one direction of a link.
type oneWay struct {
	encoder     NameEncoder
	nameDecoder NameDecoder
	room        *Room
	renewals    int
}

// carry returns a report's body as the other side gets it, and all the bytes that this took.
func (w *oneWay) carry(t *testing.T, report protocol.Report) (body Body, sent []byte) {
	t.Helper()
	if room, grown := w.nameDecoder.Grow(w.room); grown {
		w.encoder.Allow(int64(room), w.room)
	}
	var definitions [][]byte
	if w.encoder.Renew() {
		definitions, w.renewals = append(definitions, nil), w.renewals+1
	}
	frame := fillReport(report)(nil, &w.encoder)
	if w.encoder.HasDefinitions() {
		definitions = append(definitions, w.encoder.Definitions(nil))
	}
	for _, names := range definitions {
		if err := w.nameDecoder.Define(string(names)); err != nil {
			t.Fatal(err)
		}
	}
	return Body{string(frame), w.nameDecoder.NameTable()}, slices.Concat(append(definitions, frame)...)
}

func termsIn(t *testing.T, body Body) (terms []rdf.Term) {
	t.Helper()
	if err := useReport(body, func(report protocol.Report) error {
		terms = slices.Clone(report.Terms)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return terms
}

func numberedName(number int) rdf.Term {
	return rdf.IRI(fmt.Sprintf("x:%0*d", number%(longestNumbered+20), number))
}

// driftingReport has names that go out of use as the rounds go by. Its hints are of an edition.
func driftingReport(random *rand.Rand, round int, edition *refs.Terms) (report protocol.Report) {
	for range random.IntN(400) {
		number := 50*round + random.IntN(1000)
		report.Terms = append(report.Terms, numberedName(number))
		report.Hints = append(report.Hints, edition.HintOf(edition.OfLocal(numberedName(number)), numberedName(number)))
	}
	return report
}

func TestTermsArriveAsSentWhateverTheRoom(t *testing.T) {
	for size, wantRenewal := range map[int64]bool{0: false, firstRoom: false, 2 * firstRoom: true, DefaultRoom: false} {
		random, way := rand.New(rand.NewPCG(1, 1)), oneWay{room: NewRoom(size)}
		var reports []protocol.Report
		editions := []*refs.Terms{newEdition(random), newEdition(random)}
		var bodies []Body
		for round := range 150 {
			reports = append(reports, driftingReport(random, round, editions[round%2]))
			body, _ := way.carry(t, reports[round])
			if bodies = append(bodies, body); way.room.Taken() > size {
				t.Fatalf("%d bytes of %d are taken", way.room.Taken(), size)
			}
		}
		for round, body := range bodies { // a frame may be read long after its names were replaced
			if !slices.Equal(termsIn(t, body), reports[round].Terms) {
				t.Fatalf("room %d, round %d: other terms arrived", size, round)
			}
		}
		way.encoder.Release(way.room)
		if way.nameDecoder.Release(way.room); way.renewals > 0 != wantRenewal || way.room.Taken() != 0 {
			t.Errorf("room %d: %d renewals, and %d bytes still taken", size, way.renewals, way.room.Taken())
		}
	}
}

func TestANameIsSpeltOnce(t *testing.T) {
	way, report := oneWay{room: NewRoom(DefaultRoom)}, protocol.Report{Terms: []rdf.Term{"<x:Bolt>", `"Bolt"`, "_:Bolt"}}
	_, first := way.carry(t, report)
	if _, second := way.carry(t, report); bytes.Count(first, []byte("Bolt")) != 3 || string(second) != "\x03\x00\x00\x00\x01\x00\x02\x00" {
		t.Errorf("first %q, then %q", first, second)
	}
}

// Only a name that is in a server's data has a hint, and a caller must not learn which those are.
func TestHintsChangeNoByte(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	edition := newEdition(random)
	hinted, plain := oneWay{room: NewRoom(4 * firstRoom)}, oneWay{room: NewRoom(4 * firstRoom)}
	for round := range 300 {
		if random.IntN(20) == 0 {
			edition = newEdition(random)
		}
		report := driftingReport(random, round, edition)
		_, with := hinted.carry(t, report)
		if _, without := plain.carry(t, protocol.Report{Terms: report.Terms}); !bytes.Equal(with, without) {
			t.Fatalf("round %d: %d bytes with hints, and %d without", round, len(with), len(without))
		}
	}
}

func TestBadDefinitionsAndNumbersAreRefused(t *testing.T) {
	spelt := func(term rdf.Term) string { return string(appendText(nil, term)) }
	for _, c := range []struct{ definitions, report, want string }{
		{spelt("<x:a"), "", "malformed"},
		{"\x00\x00", "", "malformed"},
		{spelt("<x:a>")[:3], "", "malformed"},
		{spelt(rdf.Text(strings.Repeat("a", longestNumbered))), "", "no room"},
		{strings.Repeat(spelt("<x:a>"), firstRoom/bytesPerNumbered), "", "no room"},
		{spelt("<x:a>"), "\x01\x00\x01\x00", "the number of no name"},
		{spelt("<x:a>"), string(appendNumber(nil, mostNumbered+1)) + strings.Repeat("\x00\x00", mostNumbered+1) + "\x00", "out of range"},
	} {
		var nameDecoder NameDecoder
		nameDecoder.Grow(NewRoom(firstRoom))
		err := nameDecoder.Define(c.definitions)
		if err == nil {
			err = useReport(Body{c.report, nameDecoder.NameTable()}, func(protocol.Report) error { return nil })
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.20q, %.20q: got %v, want %q", c.definitions, c.report, err, c.want)
		}
	}
}

func useReport(body Body, use func(protocol.Report) error) error {
	var report protocol.Report
	if err := readReport(body, &report); err != nil {
		return err
	}
	return use(report)
}

// newEdition numbers the names in an order of its own.
func newEdition(random *rand.Rand) *refs.Terms {
	var triples []rdf.Triple
	for _, number := range random.Perm(16_000) {
		triples = append(triples, rdf.Triple{S: numberedName(number), P: rdf.Type, O: rdf.True})
	}
	return refs.NewTerms(memory.New(triples, nil).NewReader(), "")
}
