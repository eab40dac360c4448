package timing_test

import (
	"reflect"
	"testing"

	"pets/internal/walk/timing"
)

func spanOf(t *testing.T, from, until string) timing.Span {
	t.Helper()
	a, aOK := timing.SpanOf(from)
	b, bOK := timing.SpanOf(until)
	if !aOK || !bOK {
		t.Fatalf("%s or %s is no time", from, until)
	}
	return a.Hull(b)
}

func TestWhatIsSpeltIsReadBack(t *testing.T) {
	day, open := spanOf(t, "2026-03-02+09:00", "2026-03-04T07:00:00.5-05:00"), timing.Span{From: spanOf(t, "2027-01-01", "2027-01-01").From, Until: timing.Never}
	link := timing.Link{
		Times:  timing.Times{Held: timing.Spans{day, open}, Near: timing.Spans{{From: timing.Ever, Until: day.From}}, Standing: timing.Tentative},
		Levels: timing.Levels{{At: day, Quantity: timing.Quantity{Number: "2.50", Unit: "käse; |"}}, {At: timing.Always}},
	}
	if got := timing.ReadLink(link.String()); !reflect.DeepEqual(got, link) {
		t.Errorf("got %v, want %v", got, link)
	}
	records := []timing.Record{{Kind: timing.Unpacked, At: day, Event: 1 << 63, Child: 7, Quantity: timing.SomeQuantity}, {Kind: timing.IsVessel, At: timing.Always}}
	if got := timing.AppendRecords(nil, timing.SpellRecords(records)); !reflect.DeepEqual(got, records) {
		t.Errorf("got %v, want %v", got, records)
	}
	for text := link.Times.String(); text != ""; {
		if text = text[:len(text)-1]; !timing.ReadTimes(text).IsAll() {
			t.Errorf("the cut text %q narrows a walk", text)
		}
	}
}

func FuzzTextsOfOtherServers(f *testing.F) {
	f.Add(timing.SpellRecords([]timing.Record{{Kind: timing.Packed, At: timing.Always, Event: 1, Child: 2, Quantity: timing.Quantity{Number: "3"}}}))
	f.Add(timing.Draw(timing.Span{Until: timing.Moment{Millis: 5}}).String())
	f.Fuzz(func(t *testing.T, text string) {
		times := timing.ReadLink(text).Times
		if len(times.Held) == 0 {
			t.Fatal("a thing that is reached holds the goods at no time")
		}
		timeline := timing.NewTimeline(timing.AppendRecords(nil, text))
		if following := timeline.Following(times.Held[0]); !following.Held.Meets(times.Held[0]) {
			t.Errorf("%v leaves out the days %v", following, times.Held[0])
		}
	})
}

func TestLevels(t *testing.T) {
	on := func(day string) timing.Span {
		return spanOf(t, "2026-03-"+day+"T12:00:00Z", "2026-03-"+day+"T12:00:00Z")
	}
	record := func(kind timing.RecordKind, day, number string) timing.Record {
		return timing.Record{Kind: kind, At: on(day), Event: timing.Digest(on(day).From.Millis), Child: 1, Quantity: timing.Quantity{Number: number, Unit: "KGM"}}
	}
	timeline := timing.NewTimeline([]timing.Record{
		record(timing.Unpacked, "07", "4"), record(timing.Packed, "01", "10"), record(timing.Seen, "03", "10"), record(timing.Packed, "05", "0.5"),
		record(timing.Packed, "05", "0.5"), record(timing.Unpacked, "09", "6.5"),
	})
	stay := timeline.Stays(timing.Digest(on("01").From.Millis))[0]
	if stay.Span != on("01").Hull(on("09")) {
		t.Errorf("the stay is %v", stay.Span)
	}
	for day, want := range map[string]string{"02": "10", "04": "10", "06": "10.5", "07": "10.5", "08": "6.5", "10": "6.5"} {
		if got := stay.Levels.During(on(day)).Number; got != want {
			t.Errorf("on the %s it holds %s, not %s", day, got, want)
		}
	}
}
