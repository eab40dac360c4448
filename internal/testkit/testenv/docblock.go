package testenv

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// DocBlock returns the first fenced block in a language on a page of docs/.
func DocBlock(t testing.TB, page, language string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(Root(t), "docs", page))
	if err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(text), "```"+language+"\n")
	block, _, closed := strings.Cut(rest, "```")
	if !closed {
		t.Fatalf("%s has no %s block", page, language)
	}
	return block
}
