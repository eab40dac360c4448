package main

import (
	"context"
	"log/slog"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/demo"
)

func TestPagesShowThePharmaExamplesAnswers(t *testing.T) {
	variables := startPharmaExample(t)
	transcript := regexp.MustCompile("(?s)```console\n\\$ pets ([^\n]*)\n(.*?)```")
	word := regexp.MustCompile(`'([^']*)'|"([^"]*)"|(\S+)`)
	for _, page := range []string{"../../docs/pharma.md", "../../docs/match.md", "../../docs/reports.md"} {
		text, err := os.ReadFile(page)
		examples := transcript.FindAllStringSubmatch(string(text), -1)
		if len(examples) == 0 || len(examples) != strings.Count(string(text), "```console") {
			t.Fatalf("%s: read %d examples: %v", page, len(examples), err)
		}
		for _, example := range examples {
			var args []string
			for _, found := range word.FindAllStringSubmatch(example[1], -1) {
				args = append(args, found[1]+found[2]+variables.Replace(found[3]))
			}
			var stdout, stderr strings.Builder
			status := run(t.Context(), args, nil, &stdout, &stderr)
			got, want := strings.Split(stdout.String(), "\n"), strings.Split(example[2], "\n")
			if args[0] == "query" && !strings.Contains(example[1], "MATCH") {
				slices.Sort(got) // a path's edges come as they are found
				slices.Sort(want)
			}
			if status != exitComplete || !slices.Equal(got, want) {
				t.Errorf("%s: pets %s\nexits with %d, and prints\n%s%s", page, example[1], status, &stdout, &stderr)
			}
		}
	}
}

// startPharmaExample returns the shell variables that the pages use.
func startPharmaExample(t *testing.T) *strings.Replacer {
	t.Helper()
	examples := demo.Examples()
	pharma := examples[slices.IndexFunc(examples, func(e demo.Example) bool { return e.Name == "pharma" })]
	network, err := pharma.Listen("127.0.0.1:0")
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
	return strings.NewReplacer("$MAKER", network.URLs[pharma.Entry], "$TOKEN", network.Token, "exampledata/", "../../exampledata/")
}
