package ingest_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
)

func folderOf(t testing.TB, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func subjectsIn(t *testing.T, options ingest.Options, paths ...string) (subjects []rdf.Term, prefixes rdf.Prefixes) {
	t.Helper()
	prefixes, err := ingest.ReadPaths(paths, options, func(triple rdf.Triple) error {
		subjects = append(subjects, triple.S)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return subjects, prefixes
}

func TestFoldersAndStandardInput(t *testing.T) {
	dir := folderOf(t, map[string]string{
		"a.ttl": "@prefix : <x:> . :a :p 1 .", "sub/B.TTL.gz": gzipped("@prefix : <y:> . :b :p 1 ."), "c.csv": "<x:c>,<x:p>,1",
		"c.xlsx": "PK", "~$c.csv": "lock", ".git/d.ttl": "?", "README.md": "?",
	})
	if err := os.Symlink(dir, filepath.Join(dir, "sub", "loop")); err != nil {
		t.Log(err)
	}
	subjects, prefixes := subjectsIn(t, ingest.Options{Stdin: strings.NewReader("<x:in> <x:p> 1 .")}, dir, "-", filepath.Join(dir, "a.ttl"))
	if !slices.Equal(subjects, []rdf.Term{"<x:a>", "<x:c>", "<y:b>", "<x:in>"}) || prefixes[""] != "x:" {
		t.Errorf("got %v, %v", subjects, prefixes)
	}
}

func TestPathsThatGiveNoData(t *testing.T) {
	dir := folderOf(t, map[string]string{"notes/README.md": "", "books/a.ttl": "", "books/b.ods": ""})
	for path, want := range map[string]string{"notes": "holds no data files", "books": "b.ods: this is a spreadsheet", "gone": "gone: file does not exist"} {
		if _, err := ingest.ReadPaths([]string{filepath.Join(dir, path)}, ingest.Options{}, discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBlankNodesStayApartAndKeepTheirLabels(t *testing.T) {
	const text = "_:a <x:p> 1 . [] <x:p> 1 ."
	files := map[string]string{"a.ttl": text, "b.ttl": text, "sub/a.ttl": text, "c.csv": "_:a,<x:p>,1"}
	first, _ := subjectsIn(t, ingest.Options{}, folderOf(t, files))
	replica, _ := subjectsIn(t, ingest.Options{}, folderOf(t, files))
	if !slices.Equal(first, replica) {
		t.Errorf("the same files gave %v and %v", first, replica)
	}
	scoped, _ := subjectsIn(t, ingest.Options{BlankScope: "another load"}, folderOf(t, files))
	if all := slices.Compact(slices.Sorted(slices.Values(append(first, scoped...)))); len(all) != 14 {
		t.Errorf("got %d blank nodes, want 14: %v", len(all), all)
	}
}

func TestProgressCountsBytesOnDisk(t *testing.T) {
	packed := gzipped(samples["a.nt"])
	dir := folderOf(t, map[string]string{"a.nt.gz": packed, "b.ttl": samples["a.ttl"]})
	var read, total int64
	subjectsIn(t, ingest.Options{Progress: func(r, t int64) { read, total = r, t }}, dir)
	if want := int64(len(packed) + len(samples["a.ttl"])); read != want || total != want {
		t.Errorf("got %d of %d, want %d", read, total, want)
	}
}
