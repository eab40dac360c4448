package main

import (
	"bytes"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/store"
	"pets/internal/walk"
	"pets/internal/walk/peers"
	"pets/internal/web"
	"pets/internal/wire"
)

// editStep is a command, whose arguments are parted by spaces, and its outcome.
type editStep struct {
	line, stdin string
	status      int
	want        string // all of standard output, or for a failure part of standard error
}

func (s editStep) check(t *testing.T, where ...string) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	status := run(t.Context(), append(strings.Fields(s.line), where...), strings.NewReader(s.stdin), &stdout, &stderr)
	fits := strings.TrimSpace(stdout.String()) == s.want
	if s.status != exitComplete {
		fits = strings.Contains(stderr.String(), s.want)
	}
	if status != s.status || !fits {
		t.Errorf("pets %s: status %d, want %d with %q\n%s%s", s.line, status, s.status, s.want, &stdout, &stderr)
	}
}

func editSteps() []editStep {
	const prefix = "@prefix : <urn:x:> . "
	// More than a client buffers, so the server has begun by the time of the mistake.
	long := prefix + strings.Repeat(":lost :in :part . ", 20_000)
	return []editStep{
		{line: "add nut a Part", status: exitWrongCall, want: "--prefix =IRI"},
		{line: "load -", stdin: prefix + ":nut :grams 4, 4 .", want: "added 1 triple, skipped 1 duplicate"},
		{line: "add nut a Part", want: "added 1 triple"},
		{line: "add nut a Part", want: "added 0 triples, skipped 1 duplicate"},
		{line: "add 4 a Part", status: exitWrongCall, want: "a subject must be a name"},
		{line: "add nut 4 grams", status: exitWrongCall, want: "for the name, write :4"},
		{line: "add 00417 a Lot", want: "added 1 triple"},
		{line: "add :4711 a Lot", want: "added 1 triple"},
		{line: "triples 00417 * *", want: "<urn:x:00417> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:x:Lot> ."},
		{line: "remove * a Lot", want: "removed 2 triples"},
		{line: "add _:b a Part", status: exitWrongCall, want: "only within a file"},
		{line: "add nut mark *", status: exitWrongCall, want: "pick another with --wild"},
		{line: "add --wild ANY nut mark *", want: "added 1 triple"},
		{line: "triples --wild ANY ANY ANY *", want: `<urn:x:nut> <urn:x:mark> "*" .`},
		{line: "load -", stdin: long + ":broken", status: exitFailed, want: "standard input:1:"},
		{line: "triples lost * *"},
		{line: "load -", stdin: "subject,predicate,object\nbolt,fits,nut\n", want: "added 1 triple"},
		{line: "triples * * nut", want: "<urn:x:bolt> <urn:x:fits> <urn:x:nut> ."},
		{line: "load -", stdin: prefix + "_:same :in :both .", want: "added 1 triple"},
		{line: "load -", stdin: prefix + "_:same :in :both .", want: "added 1 triple"},
		{line: "remove * in *", want: "removed 2 triples"},
		{line: "query --format nodes -", stdin: "SELECT ?subject WHERE { ?subject }", want: "<urn:x:bolt>\n<urn:x:nut>"},
		{line: "query --format nodes bolt/fits/a", want: "<urn:x:Part>"},
		{line: "query -", stdin: "ASK { ?s ?p ?o }", status: exitWrongCall, want: "the only SELECT here"},
		{line: "check", want: "no faults in 0 false nodes and 0 peers"},
		{line: "add nut nodeOntology:pointsToServer Nowhere", want: "added 1 triple"},
		{line: "check", status: exitFailed, want: "1 fault in 1 false node"},
		{line: "remove nut *", status: exitWrongCall, want: "found 2 arguments"},
		{line: "remove * * *", status: exitWrongCall, want: "add --all"},
		{line: "remove --all", want: "removed 5 triples"},
		{line: "triples"},
	}
}

func TestEditingAStore(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	editStep{line: "triples", status: exitFailed, want: "there is no store there"}.check(t, "--store", dir)
	for _, step := range editSteps() {
		step.check(t, "--store", dir)
	}
}

func serveStore(t *testing.T, dir string, limits node.Limits) (url string) {
	disk, err := store.Open(dir, store.Create)
	if err != nil {
		t.Fatal(err)
	}
	shop := node.New(node.Config{Data: disk, Engine: walk.Config{Name: "shop", Network: noPeers(t)}, Loopback: true, Limits: limits})
	server := httptest.NewServer(web.New(shop))
	t.Cleanup(func() {
		server.Close()
		shop.Close()
		disk.Close()
	})
	return server.URL
}

func noPeers(t *testing.T) peers.Network {
	network, err := wire.NewNetwork(wire.NetworkConfig{Confined: true})
	if err != nil {
		t.Fatal(err)
	}
	return network
}

func TestEditingThroughAServer(t *testing.T) {
	dir := t.TempDir()
	url := serveStore(t, dir, node.Limits{})
	editStep{line: "add a b c", status: exitFailed, want: "with --server URL"}.check(t, "--store", dir)
	editStep{line: "add a b c", status: exitWrongCall, want: "either --store DIR or --server URL"}.check(t, "--store", dir, "--server", url)
	for _, step := range editSteps() {
		step.check(t, "--server", url)
	}
}

func TestLoadPastTheUploadLimit(t *testing.T) {
	url := serveStore(t, t.TempDir(), node.Limits{UploadBytes: 1000})
	large := strings.Repeat("<urn:a> <urn:b> <urn:c> .\n", 200_000)
	editStep{line: "load -", stdin: large, status: exitFailed, want: "larger than 1000 bytes"}.check(t, "--server", url)
	editStep{line: "triples"}.check(t, "--server", url)
}

func TestTriplesOfFiles(t *testing.T) {
	file := filepath.Join(t.TempDir(), "parts.ttl")
	if err := os.WriteFile(file, []byte("<nut> <fits> <rod>, <bolt>; <grams> 4 ."), 0o600); err != nil {
		t.Fatal(err)
	}
	editStep{
		line: "triples --base http://x.org/ * http://x.org/fits *",
		want: "<http://x.org/nut> <http://x.org/fits> <http://x.org/bolt> .\n<http://x.org/nut> <http://x.org/fits> <http://x.org/rod> .",
	}.check(t, "--data", file)
}
