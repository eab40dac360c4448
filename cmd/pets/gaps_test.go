package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/xuri/excelize/v2"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/source"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

const (
	bread = `:Bread rdfs:label "Rye bread" ; trace:madeFrom :Flour . :Flour rdfs:label "Flour F-7" . `
	flour = `:Flour trace:madeFrom :Rye . :Rye rdfs:label "Rye R-1" ; trace:madeFrom :Seed . `
	reads = "rights: [read]"
)

// chain is a shop, which anyone may ask, and the firms behind it.
type chain struct {
	data map[string]string
	// admits has, for each firm, its partners and the rest of their entries in its access file.
	admits map[string]map[string]string
	tune   func(name string, server *node.Config)
}

func shopAndMill(millsData, shopAtMill string) chain {
	return chain{
		data:   map[string]string{"shop": bread, "mill": millsData},
		admits: map[string]map[string]string{"shop": {"mill": reads}, "mill": {"shop": shopAtMill}},
	}
}

func (c chain) tuned(firm string, tune func(*node.Config)) chain {
	c.tune = func(name string, server *node.Config) {
		if name == firm {
			tune(server)
		}
	}
	return c
}

func (c chain) start(t *testing.T) nettest.Network {
	data, ties := nettest.Data{}, nettest.Ties{}
	for firm, text := range c.data {
		data[firm] = nettest.Turtle(t, text)
		for partner := range c.admits[firm] {
			ties.Join(firm, partner)
		}
	}
	return nettest.Start(t, data, nettest.Options{Partners: ties, Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
		file := map[bool]string{true: "anonymous: [read]\n"}[name == "shop"] + "callers:\n"
		for partner, rest := range c.admits[name] {
			file += fmt.Sprintf("- {name: %s, hash: %q, %s}\n", partner, access.Hash(partner), rest)
		}
		var err error
		if server.Access, err = access.Parse([]byte(file)); err != nil {
			t.Fatal(err)
		}
		for i := range server.Partners.List {
			server.Partners.List[i].Token = name
		}
		if c.tune != nil {
			c.tune(name, server)
		}
	}})
}

// failing cannot read edges once it is broken.
type failing struct {
	source.Source
	isBroken *atomic.Bool
}

func (f failing) Snapshot(ctx context.Context) (source.Snapshot, error) {
	now, err := f.Source.Snapshot(ctx)
	if f.isBroken.Load() {
		now = failingSnapshot{now}
	}
	return now, err
}

type failingSnapshot struct{ source.Snapshot }

func (f failingSnapshot) NewReader() source.Reader { return failingReader{f.Snapshot.NewReader()} }

type failingReader struct{ source.Reader }

func (failingReader) Arcs(context.Context, source.Frontier, []source.Arc) ([]source.Arc, error) {
	return nil, errors.New("read pets.layer-3: input/output error")
}

// tooManyWays has nine makers, by each of which the mill sees another part of what the mine hands back.
func tooManyWays() chain {
	c := chain{
		data:   map[string]string{"shop": bread, "mill": ":Flour a :Lot . ", "mine": ":Flour a :Lot . "},
		admits: map[string]map[string]string{"shop": {}, "mill": {"mine": reads}, "mine": {"mill": reads}},
	}
	for i := range 9 {
		maker := fmt.Sprint("maker", i)
		c.data[maker], c.admits[maker] = ":Flour a :Lot .", map[string]string{"shop": reads, "mill": "grant: {from: []}"}
		c.data["mine"] += fmt.Sprintf(":Flour trace:madeFrom :Chalk%d . ", i)
		c.data["mill"] += fmt.Sprintf(":Chalk%d trace:madeFrom :Rock%[1]d ; :soldTo :M%[1]d . :Flour :soldTo :M%[1]d . ", i)
		c.admits["mill"][maker] = fmt.Sprintf("grant: {from: [M%d/^soldTo], steps: [trace:madeFrom, trace:contains]}", i)
		c.admits["shop"][maker] = "grant: {from: []}"
	}
	return c
}

func TestEachGapSaysWhichFirmWhichThingAndWhatToDo(t *testing.T) {
	stopMill := func(n nettest.Network) { n["mill"].Stop() }
	granting := func(steps string) string { return "grant: {from: [Flour], steps: [" + steps + "]}" }
	var isBroken atomic.Bool
	var lookAlikes strings.Builder
	for i := range 12_000 {
		fmt.Fprintf(&lookAlikes, ":Bread <urn:test:%d/7> 1 . ", i) // names that end as the lot does, and are no things
	}
	for _, test := range []struct {
		name, code, text string
		chain            chain
		then             func(nettest.Network)
		args             string
	}{
		{
			name: "down", code: "down", chain: shopAndMill(flour, reads), then: stopMill,
			text: "mill did not answer, so the report may not show what went into Flour F-7. Try again, or call them.",
		},
		{
			name: "down in a recall", code: "down", chain: shopAndMill(flour, reads), then: stopMill, args: "recall Flour",
			text: "mill did not answer, so the report may not show where Flour F-7 went. Try again, or call them.",
		},
		{
			name: "links not granted", code: "withheld", chain: shopAndMill(flour, granting("rdfs:label")),
			text: "mill does not show all that went into Rye bread. Ask them.",
		},
		{
			name: "a column not granted", code: "withheld", chain: shopAndMill(flour, granting("trace:madeFrom, trace:contains")), args: "trace Bread --show origin",
			text: "mill does not show origin in the trace of Rye bread. Ask them.",
		},
		{
			name: "receivers not granted", code: "withheld", chain: shopAndMill(":Cake trace:madeFrom :Flour .", granting("^trace:madeFrom, ^trace:contains")), args: "recall Flour",
			text: "mill does not show receivers in the recall of Flour F-7. Ask them.",
		},
		{
			name: "only verdicts", code: "withheld", chain: shopAndMill(flour, "grant: {from: [Flour], steps: [trace:madeFrom], answers: verdicts}"),
			text: "mill does not show what went into Flour F-7. Ask them.",
		},
		{
			name: "an expired grant", code: "refused", chain: shopAndMill(flour, "grant: {from: [Flour], steps: [trace:madeFrom], until: 2020-01-01}"),
			text: "mill refused the question, so the report may not show what went into Rye bread; Flour F-7. Ask them for access.",
		},
		{
			name: "unreadable", code: "unreadable", chain: shopAndMill(flour, reads).tuned("mill", func(c *node.Config) { c.Data = failing{c.Data, &isBroken} }),
			then: func(nettest.Network) { isBroken.Store(true) },
			text: "mill could not read its own data, so the report may not show what went into Flour F-7. Tell whoever runs its server.",
		},
		{
			name: "limit", code: "limit", chain: shopAndMill(flour, reads).tuned("mill", func(c *node.Config) { c.Engine.Limits.States = 1 }),
			text: "mill ran out of time or room, so the report may not show what went into Flour F-7. Ask about fewer things at once, or have its limits raised.",
		},
		{
			name: "ttl", code: "ttl", chain: shopAndMill(flour, reads), args: "trace Bread --ttl 2",
			text: "The chain is longer than the 2 steps that were followed, so the report does not show what went into Rye R-1. Ask again with a higher TTL.",
		},
		{
			name: "dropped work", code: "dropped", chain: tooManyWays(),
			text: "The question reached mine by too many routes to follow them all, so the report may not show what went into Flour F-7. Ask them directly.",
		},
		{
			name: "a cut search", code: "not-searched", chain: chain{data: map[string]string{"shop": lookAlikes.String() + "<urn:lot:a/7> trace:madeFrom :Flour ."}}, args: "trace 7",
			text: `Not all of the data at shop could be searched for "7", so another thing may be meant. Give the whole bar code or name.`,
		},
		{
			name: "unsupported", code: "unsupported", chain: chain{data: map[string]string{"shop": bread + `:Flour trace:madeFrom [ rdfs:label "Rye R-1" ; nodeOntology:pointsToServer :Far ] .`}},
			text: "shop cannot answer this kind of question, so the report may not show what went into Rye R-1. Ask them directly.",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			network := test.chain.start(t)
			if test.then != nil {
				test.then(network)
			}
			as := func(format string) (stdout, stderr string) {
				status, stdout, stderr := pets(t, append(strings.Fields(cmp.Or(test.args, "trace Bread")), "--server", network["shop"].URL, "--format", format)...)
				if status != exitIncomplete {
					t.Fatalf("as %s, the status is %d: %s%s", format, status, stdout, stderr)
				}
				return stdout, stderr
			}
			var report struct {
				Gaps []struct{ Code, Text, Detail string }
			}
			document, _ := as("json")
			if err := json.Unmarshal([]byte(document), &report); err != nil || len(report.Gaps) != 1 {
				t.Fatalf("%v, with the gaps %+v", err, report.Gaps)
			}
			gap := report.Gaps[0]
			if gap.Code != test.code || gap.Text != test.text || gap.Detail == "" {
				t.Errorf("got %+v", gap)
			}
			tree, notes := as("tree")
			if terminal := tree + notes; strings.Count(terminal, gap.Text) != 1 || strings.Contains(terminal, gap.Detail) {
				t.Errorf("the terminal should have the text once, and not the detail:\n%s", terminal)
			}
			workbook, _ := as("xlsx")
			opened, err := excelize.OpenReader(strings.NewReader(workbook))
			if err != nil {
				t.Fatal(err)
			}
			defer opened.Close()
			rows, err := opened.GetRows(opened.GetSheetName(opened.GetActiveSheetIndex()))
			if err != nil || len(rows) < 2 || !slices.Equal(rows[1], []string{"why not", gap.Text}) {
				t.Errorf("the workbook opens on %q (%v)", rows, err)
			}
		})
	}
}
