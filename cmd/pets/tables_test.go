package main

import (
	"path/filepath"
	"strings"
	"testing"
)

const firm = "http://firm.example/"

func TestACodeIsSpeltTheSameEverywhere(t *testing.T) {
	table := writeFile(t, "lots.csv", "s,p,o\nAll,has,Ay\nAll,has,Bee\nAy,lot,00417\nBee,lot,417\nAy,mark,2026-001\nAy,bin,12E3\n"+
		"Ay,from,00123\n00123,from,Ore\n4711,from,Ore\nAy,month,3\nBee,month,11\nAy,tel,+46701234567\n")
	store := filepath.Join(t.TempDir(), "store")
	if status, _, stderr := pets(t, "load", "--store", store, "--base", firm, table); status != exitComplete {
		t.Fatal(stderr)
	}
	const paths = "MATCH ALL p = (All)-[has]->(?x) WHERE Property(last(p), lot) = "
	for query, want := range map[string]string{
		"All/has[lot = 00417]": "Ay", "All/has[lot = 417]": "Bee", "All/has[lot != 00417]": "Bee", "00417/^lot": "Ay",
		"All/has[mark = 2026-001]": "Ay", "All/has[bin = 12E3]": "Ay", "All/has[from = 00123]": "Ay", "All/has[tel = +46701234567]": "Ay",
		"All/has[month < 09]": "Ay", "00123/from": "Ore", "4711/from+": "Ore",
		paths + "00417": "Ay", paths + `"00417"`: "Ay", paths + "417": "Bee",
		"MATCH ALL p = (?x)-[lot]->(00417)": "Ay", "MATCH ALL p = (00123)-[from]->(?x)": "Ore", "SELECT ?subject WHERE { ?subject lot 00417 }": "Ay",
	} {
		format := "nodes"
		if strings.HasPrefix(query, "MATCH") {
			format = "csv"
		}
		_, stdout, stderr := pets(t, "query", "--store", store, "--format", format, query)
		for _, name := range []string{"Ay", "Bee", "Ore"} {
			if strings.Contains(stdout, name) != (name == want) {
				t.Errorf("%s: want %s alone in %s%s", query, want, stdout, stderr)
			}
		}
	}
	script := writeFile(t, "a.read", `READ "`+filepath.ToSlash(table)+`" WHERE OBJ = 00417`)
	if _, stdout, stderr := pets(t, "reshape", "--base", firm, script); stdout != "<"+firm+"Ay> <"+firm+`lot> "00417" .`+"\n" {
		t.Error(stdout, stderr)
	}
	for _, places := range [][]string{{"*", "lot", "00417"}, {"4711", "*", "*"}, {"Bee", "lot", "417"}} {
		if _, stdout, stderr := pets(t, append([]string{"remove", "--store", store}, places...)...); stdout != "removed 1 triple\n" {
			t.Error(places, stdout, stderr)
		}
	}
}

func TestAMappedBillLoadsOnce(t *testing.T) {
	table := writeFile(t, "bom.csv", "Artikel;Komponente;Menge;Hersteller\nTisch;Bein;4;\nBein;M6;2,5;Acme\n")
	store := filepath.Join(t.TempDir(), "store")
	load := []string{"load", "--store", store, "--base", firm, "--prefix", "Acme=http://acme.example/", table}
	if status, _, stderr := pets(t, load...); status == exitComplete || !strings.Contains(stderr, `--map "parent=Artikel,child=Komponente,quantity=Menge"`) {
		t.Error(stderr)
	}
	load = append(load, "--map", "parent=Artikel,child=Komponente,quantity=Menge,maker=Hersteller")
	for _, want := range []string{"added 12 triples\n", "added 0 triples, skipped 12 duplicates\n"} {
		if _, stdout, stderr := pets(t, load...); stdout != want || stderr != "" {
			t.Error(stdout, stderr)
		}
	}
	if _, stdout, stderr := pets(t, "query", "--store", store, "--format", "nodes", "Acme:M6/^trace:madeFrom+"); !strings.Contains(stdout, "Tisch") {
		t.Error(stdout, stderr)
	}
}

func TestOnlyTheFlagSuppliesAPrefixToTurtle(t *testing.T) {
	file := writeFile(t, "a.ttl", `<x:a> <x:p> "1"^^xsd:int .`)
	const flag = "xsd=http://www.w3.org/2001/XMLSchema#"
	for _, command := range [][]string{{"triples", "--data", file}, {"load", "--store", filepath.Join(t.TempDir(), "store"), file}} {
		if status, _, stderr := pets(t, command...); status == exitComplete || !strings.Contains(stderr, "--prefix "+flag) {
			t.Error(command, stderr)
		}
		if status, _, stderr := pets(t, append(command, "--prefix", flag)...); status != exitComplete {
			t.Error(command, stderr)
		}
	}
}

func TestGroupsNestAsDeepAsTheLimitSays(t *testing.T) {
	file := writeFile(t, "a.ttl", "@prefix : <x:> . :S :p :T .")
	for depth, want := range map[int]bool{64: true, 65: false} {
		inside := strings.Repeat("(", depth) + "p" + strings.Repeat(")", depth)
		for _, query := range []string{"S/" + inside, "S/" + strings.Replace(inside, "p", "p*", 1), "MATCH ALL p = (S)-[" + inside + "]->(?x)"} {
			if status, _, stderr := pets(t, "query", "--data", file, query); (status == exitComplete) != want {
				t.Errorf("%d deep: %.200s", depth, stderr)
			}
		}
	}
}
