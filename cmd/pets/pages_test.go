package main

import (
	"context"
	"log/slog"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/cmd/pets/demo"
	"pets/internal/testkit/nettest"
)

func TestPagesShowThePharmaExamplesAnswers(t *testing.T) {
	variables := startExample(t, "pharma")
	for _, page := range []string{"reference/pharma.md", "reference/match.md", "../README.md"} {
		for _, example := range transcriptsOf(t, page, variables) {
			status, stdout, stderr := pets(t, example.args...)
			got, want := strings.Split(stdout, "\n"), strings.Split(example.output, "\n")
			if example.args[0] == "query" && !strings.Contains(strings.Join(example.args, " "), "MATCH") {
				slices.Sort(got) // a path's edges come as they are found
				slices.Sort(want)
			}
			if status != exitComplete || !slices.Equal(got, want) {
				t.Errorf("%s: pets %q\nexits with %d, and prints\n%s%s", page, example.args, status, stdout, stderr)
			}
		}
	}
}

// transcript is a command on a page, and what it is shown to print.
type transcript struct {
	args   []string
	output string
}

func transcriptsOf(t *testing.T, page string, variables *strings.Replacer) (transcripts []transcript) {
	t.Helper()
	word := regexp.MustCompile(`'([^']*)'|"([^"]*)"|(\S+)`)
	text, err := os.ReadFile("../../docs/" + page)
	for _, example := range regexp.MustCompile("(?s)```console\n\\$ pets ([^\n]*)\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		var args []string
		for _, found := range word.FindAllStringSubmatch(example[1], -1) {
			args = append(args, found[1]+found[2]+variables.Replace(strings.Replace(found[3], "exampledata/", "../../exampledata/", 1)))
		}
		transcripts = append(transcripts, transcript{args, example[2]})
	}
	if len(transcripts) == 0 || len(transcripts) != strings.Count(string(text), "```console") {
		t.Fatalf("%s: read %d examples: %v", page, len(transcripts), err)
	}
	return transcripts
}

// startExample returns the shell variables that the pages use.
func startExample(t *testing.T, name string) *strings.Replacer {
	t.Helper()
	examples := demo.Examples()
	return startNetwork(t, examples[slices.IndexFunc(examples, func(e demo.Example) bool { return e.Name == name })])
}

// startFoodUnderGrants has hand-written grants in place of the roles.
func startFoodUnderGrants(t *testing.T) *strings.Replacer {
	t.Helper()
	return startNetwork(t, demo.Example{Name: "food", Entry: "market", Access: "grants"})
}

func startNetwork(t *testing.T, example demo.Example) *strings.Replacer {
	t.Helper()
	network, err := example.Listen("127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() { stopped <- network.Serve(ctx, slog.New(slog.DiscardHandler)) }()
	t.Cleanup(func() {
		stop()
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	variables := []string{"$TOKEN", network.Token}
	for server, url := range network.URLs {
		nettest.Eventually(t, server+" is ready", func() bool {
			response, err := http.Get(url + "/readyz")
			return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
		})
		variables = append(variables, "$"+strings.ToUpper(server), url)
	}
	return strings.NewReplacer(variables...)
}
