package logs_test

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/ingest/logs"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/store"
)

const tradeSettings = `firm: H
base: https://h.example/
logs:
  - {files: in*, kind: receipts, columns: {date: date, product: product, lot: lot, party: party, party-lot: theirs, gtin: gtin, serial: serial}}
  - {files: out*, kind: shipments, columns: {date: date, product: product, lot: lot, party: party}}
  - {files: parties*, kind: parties, columns: {party: number, name: name, gln: gln, phone: phone}}
`

var trade = files{
	"logs.yaml": tradeSettings,
	"in.csv": `date,product,lot,party,theirs,gtin,serial,vendor
2026-11-01,Nuts,R1,Nutco,2611A,,,0077
2026-11-02,Nuts,k7,Nutco,k7,,,0077
2026-11-02,Oil,R2,Oilco,2611A,,,
2026-11-03,Salt,S1,V3,S1,09506000134352,,
2026-11-03,Salt,R3,V3,S2,09506000134352,,
2026-11-03,Pepper,R4,V3,P1,,,
2026-11-04,Cocoa,C1,Nutco,C1,09506000134369,,
2026-11-04,Mixer,,Oilco,,,77,
`,
	"out.csv":     "date,product,lot,party\n2026-11-05,Nuts,R1,Deli\n2026-11-06,Oil,R2,Nutco\n",
	"parties.csv": "number,name,gln,phone\nV3,Saltco,0614141000005,555 3\nV4,Deli,,555 4\n",
}

func partner(name string, words ...string) format.Partner {
	return format.Partner{Name: name, Base: "https://" + name + ".example/", Words: words}
}

type storedLogs struct {
	*testing.T
	disk *store.Disk
}

func newStoredLogs(t *testing.T) storedLogs {
	disk, err := store.Open(t.TempDir(), store.Create)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { disk.Close() })
	return storedLogs{t, disk}
}

func (s storedLogs) read(use func(source.Snapshot) error) {
	s.Helper()
	if err := source.Read(s.Context(), s.disk, use); err != nil {
		s.Fatal(err)
	}
}

func (s storedLogs) load(contents files, into ingest.Into, partners []format.Partner) {
	folder := s.TempDir()
	for name, text := range contents {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			s.Fatal(err)
		}
	}
	s.read(func(now source.Snapshot) error {
		_, err := into.Write(s.Context(), s.disk, source.Write{Add: ingest.Paths([]string{folder}).Input(s.Context(), ingest.Options{Partners: partners}, into.Rest(now, now))})
		return err
	})
}

func (s storedLogs) with(partners []format.Partner, use func(*logs.Parties) error) {
	s.Helper()
	s.read(func(now source.Snapshot) error {
		found, err := logs.FindParties(s.Context(), now, partners)
		return errors.Join(err, use(found))
	})
}

func (s storedLogs) rename(partners []format.Partner) {
	s.Helper()
	s.with(partners, func(found *logs.Parties) error {
		if !found.IsDue() || len(found.Unmet) == 0 {
			return errors.New("nothing is due")
		}
		renaming, err := found.Renaming()
		if err == nil {
			_, err = s.disk.Write(s.Context(), renaming.Write(func(source.Snapshot) (*logs.Renaming, error) { return renaming, nil }, nil))
		}
		return err
	})
	s.with(partners, func(found *logs.Parties) error {
		if found.IsDue() || len(found.Unmet) > 0 {
			s.Errorf("after the renaming: %v", found.Unmet)
		}
		return nil
	})
}

func (s storedLogs) lines() map[string]bool {
	lines := map[string]bool{}
	s.read(func(now source.Snapshot) (err error) {
		for _, feed := range source.FeedsIn(now) {
			err = errors.Join(err, now.(source.Fed).EachIn(s.Context(), feed.Name, func(t rdf.Triple) error {
				lines[strings.Join([]string{feed.Name, string(t.S), string(t.P), string(t.O)}, " ")] = true
				return nil
			}))
		}
		return err
	})
	return lines
}

func (s storedLogs) equals(other storedLogs) {
	s.Helper()
	got, want := s.lines(), other.lines()
	for _, line := range slices.Sorted(maps.Keys(got)) {
		if !want[line] {
			s.Error("too much:", line)
		}
	}
	for _, line := range slices.Sorted(maps.Keys(want)) {
		if !got[line] {
			s.Error("missing:", line)
		}
	}
}

func feed(name string) ingest.Into { return ingest.Into{Feed: source.Feed{Name: name}} }

func TestRenamedLogsEqualThoseReadWithTheirPartners(t *testing.T) {
	moved := partner("nutco", "Nutco")
	moved.Base = "https://nuts.example/ids#"
	renamed := newStoredLogs(t)
	renamed.load(trade, feed("a"), nil)
	renamed.load(files{"logs.yaml": tradeSettings, "in.csv": trade["in.csv"]}, feed("b"), nil)
	for _, step := range []struct {
		name     string
		partners []format.Partner
	}{
		{"by name, number and GLN", []format.Partner{partner("nutco", "NUTCO"), partner("salt", "0614141000005"), partner("deli", "V4")}},
		{"a wrong word", []format.Partner{partner("nutco", "Nutco", "Oilco"), partner("salt", "Saltco"), partner("deli", "Deli")}},
		{"the wrong word is taken back", []format.Partner{partner("nutco", "Nutco"), partner("salt", "Saltco"), partner("deli", "Deli")}},
		{"another base", []format.Partner{moved, partner("salt", "V3"), partner("deli", "Deli"), partner("oil", "Oilco")}},
		{"no word is right", []format.Partner{{Name: "nutco", Base: moved.Base, Words: []string{"x"}}, partner("salt", "y"), partner("deli", "z"), partner("oil", "w")}},
	} {
		t.Run(step.name, func(t *testing.T) {
			renamed.T = t
			renamed.rename(step.partners)
			read := newStoredLogs(t)
			read.load(trade, feed("a"), step.partners)
			read.load(files{"logs.yaml": tradeSettings, "in.csv": trade["in.csv"]}, feed("b"), step.partners)
			renamed.equals(read)
		})
	}
}

func TestRowsThatAReplacementKeepsAreRenamed(t *testing.T) {
	const head, early, late = "date,product,lot,party,theirs,gtin,serial\n", "2026-10-01,Nuts,R1,Nutco,A,,\n", "2026-11-01,Nuts,R2,Nutco,B,,\n"
	partners, into := []format.Partner{partner("nutco", "Nutco")}, ingest.Into{Feed: source.Feed{Name: "in"}, Replace: true, IsWhole: true}
	for _, before := range [][]format.Partner{{}, {partner("wrong", "Nutco")}} {
		renamed, read := newStoredLogs(t), newStoredLogs(t)
		renamed.load(files{"logs.yaml": tradeSettings, "in.csv": head + early + late}, into, before)
		renamed.load(files{"logs.yaml": tradeSettings, "in.csv": head + late}, into, partners)
		renamed.rename(partners)
		read.load(files{"logs.yaml": tradeSettings, "in.csv": head + early + late}, into, partners)
		renamed.equals(read)
		// A reader that knows no partners keeps their namespaces.
		renamed.load(files{"logs.yaml": tradeSettings, "in.csv": head + late}, into, nil)
		renamed.equals(read)
	}
}

func TestWhatIsAmissWithAPartnersWordsIsTold(t *testing.T) {
	s, typed := newStoredLogs(t), maps.Clone(trade)
	typed["logs.yaml"] += "parties: {Oilco: https://guess.example/, Saltco: https://salt.example/}\n"
	s.load(typed, feed("a"), nil)
	partners := []format.Partner{partner("nutco", "0077"), partner("oil", "Oilco"), partner("salt", "Saltco", "Salt Inc"), partner("deli", "Deli"), partner("bistro", "V4")}
	s.with(partners, func(found *logs.Parties) error {
		notes, err := found.Notes(base)
		for name, want := range map[string]string{"nutco": `column "vendor"`, "oil": "load that again", "salt": `"Salt Inc"`, "deli": "another partner's", "bistro": "another partner's"} {
			if len(notes[name]) != 1 || !strings.Contains(notes[name][0], want) {
				t.Errorf("%s: %q lacks %q", name, notes[name], want)
			}
		}
		if found.IsDue() || len(found.Unmet) != 1 || found.Unmet["oil"] == "" {
			t.Errorf("due: %v, unmet: %v", found.IsDue(), found.Unmet)
		}
		return err
	})
}
