package main

import (
	"path/filepath"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
)

func TestLogsGetTheNamespaceOfAPartnerThatComesLater(t *testing.T) {
	t.Parallel()
	const receipts = "Date,Vendor,Theirs,Item,Lot,Number\n2026-03-01,Farm,W1,Wheat,R1,0042\n"
	folder := folderOf(t, "logs.yaml", logsOfAMill, "receive.csv", receipts)
	for name, source := range map[string][]string{
		"data": {"--data", folder}, "watched": {"--store", t.TempDir(), "--watch", folder}, "uploaded": {"--store", t.TempDir()}, "loaded before": {"--store", t.TempDir()},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const anyone = "anonymous: [read, write]\n"
			partner := func(words, base string) string {
				return anyone + "partners:\n  - {name: farm, token: secret, role: supplier, party: " + words + ", base: " + base + "}\n"
			}
			accessFile := writeFile(t, "access.yaml", anyone)
			if name == "loaded before" {
				outputOf(t, append([]string{"load", folder}, source...)...)
				replace(t, accessFile, partner("Farm", "https://farm.example/"))
			}
			server := startLogged(t, append(source, "--access", accessFile)...)
			if name == "uploaded" {
				outputOf(t, "load", "--server", server.url, filepath.Join(folder, "receive.csv"))
			}
			for _, step := range []struct{ words, base, want, gone string }{
				{"Farm", "https://farm.example/", "<https://farm.example/lot/W1>", "party/Farm/lot"},
				{"Farm", "https://new.example/", "<https://new.example/lot/W1>", "farm.example"},
				{"'0042'", "https://new.example/", "/party/Farm/lot/W1>", "new.example"},
			} {
				replace(t, accessFile, partner(step.words, step.base))
				nettest.Eventually(t, "the lot is "+step.want, func() bool {
					triples := outputOf(t, "triples", "--server", server.url)
					return strings.Contains(triples, step.want) && !strings.Contains(triples, step.gone)
				})
			}
			wantOutput(t, 0, `no record has the party "0042", but the column "Number"`, "partners", "--server", server.url)
			server.await(t, "WARN.*no record has the party.*partner=farm")
		})
	}
}

func TestLogsThatCannotBeGivenAPartnersNamespaceAreStale(t *testing.T) {
	t.Parallel()
	store := t.TempDir()
	outputOf(t, "load", "--store", store, folderOf(t, "logs.yaml", "parties: {Farm: https://guess.example/}\n"+logsOfAMill, "receive.csv", "Date,Vendor,Theirs,Item,Lot\n2026-03-01,Farm,W1,Wheat,R1\n"))
	url := serveInBackground(t, "--store", store, "--access",
		writeFile(t, "access.yaml", "anonymous: [read, private]\npartners:\n  - {name: farm, token: secret, role: supplier, party: Farm, base: https://farm.example/}\n"))
	wantOutput(t, exitIncomplete, `"code":"stale"`, "trace", "--server", url, "--format", "json", "R1")
	wantOutput(t, 0, "load that again", "partners", "--server", url)
}
