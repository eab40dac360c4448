package ingest

import (
	"os"
	"slices"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/ingest/table"
)

// isDisguisedSBOM finds an SBOM under an extension that settings and notes have too.
func isDisguisedSBOM(path, extension string) bool {
	if !slices.Contains([]string{".yaml", ".yml", ".txt", ".tag", ".sbom", ".bom", ".cdx", ".spdx3", ""}, extension) {
		return false
	}
	if stem, _ := splitName(path); strings.HasSuffix(stem, ".spdx") {
		return true // so that a damaged one is refused
	}
	start := startOf(path)
	if !strings.Contains(strings.ToLower(start), "spdx") && !strings.Contains(strings.ToLower(start), "cyclonedx") {
		return false
	}
	_, fits := documentFor(format.NewHead(start))
	return fits
}

// isDisguisedTable finds what a spreadsheet or an ERP system has saved as text. Notes may look so too, so it is only told of.
func isDisguisedTable(path, extension string) bool {
	if !slices.Contains([]string{".txt", ".dat", ".psv"}, extension) || isDisguisedSBOM(path, extension) {
		return false
	}
	lines := strings.SplitN(startOf(path), "\n", 21)
	if len(lines) < 2 {
		return false
	}
	return table.HasHeader(strings.Join(lines[:len(lines)-1], "\n"), nil) || slices.ContainsFunc([]string{"\t", ";", "|"}, func(delimiter string) bool {
		cuts := strings.Count(lines[0], delimiter)
		return cuts > 0 && cuts == strings.Count(lines[1], delimiter)
	})
}

// startOf gives no text for a file that cannot be read as one.
func startOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	content, start, err := unpack(file)
	if err == nil {
		_, start, err = openText(content, start)
	}
	if err != nil {
		return ""
	}
	return start
}
