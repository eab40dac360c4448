package main

import (
	"strings"
	"testing"
)

const harborLogs = "testdata/harbor"

func TestRecallsFromABakerysLogs(t *testing.T) {
	codes := func(args ...string) []string { return columnsOf(t, "code", append(args, "--data", harborLogs)...) }
	sameLines(t, codes("recall", "0000004721"), "0000004721", "C1105", "C1110", "C1113")
	sameLines(t, codes("recall", "Peanut butter from Nutco, lot 2611B"), "2611B", "0000004722", "C1113", "C1123")

	status, _, stderr := pets(t, "recall", "2611A", "--data", harborLogs)
	if status == 0 || !strings.Contains(stderr, "Wheat flour from Millstone, lot 2611A") || !strings.Contains(stderr, "Peanut butter from Nutco, lot 2611A") {
		t.Errorf("status %d: %s", status, stderr)
	}
	if tree := outputOf(t, "trace", "S1116", "--data", harborLogs); !strings.Contains(tree, "untraced") {
		t.Error(tree)
	}
}
