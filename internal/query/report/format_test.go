package report_test

import (
	"testing"

	"pets/internal/query/report"
)

func TestNegotiateHonoursQuality(t *testing.T) {
	for accept, want := range map[string]report.Format{
		"": report.JSON, "*/*": report.JSON, "text/csv;q=0": report.JSON,
		"text/plain, text/csv": report.Tree, "text/plain;q=0.5, text/csv": report.CSV, report.XLSX.ContentType(): report.XLSX,
	} {
		if got := report.Negotiate(accept); got != want {
			t.Errorf("Negotiate(%q) = %s, want %s", accept, got, want)
		}
	}
}
