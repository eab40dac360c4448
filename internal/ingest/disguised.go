package ingest

import (
	"os"
	"slices"
	"strings"

	"pets/internal/ingest/format"
)

// isDisguisedSBOM finds an SBOM under an extension that settings and notes have too.
func isDisguisedSBOM(path, extension string) bool {
	if !slices.Contains([]string{".yaml", ".yml", ".txt", ".tag", ".sbom", ".bom", ".cdx", ".spdx3", ""}, extension) {
		return false
	}
	if stem, _ := splitName(path); strings.HasSuffix(stem, ".spdx") {
		return true // so that a damaged one is refused
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	content, start, err := unpack(file)
	if err == nil {
		_, start, err = openText(content, start)
	}
	if err != nil || !strings.Contains(strings.ToLower(start), "spdx") && !strings.Contains(strings.ToLower(start), "cyclonedx") {
		return false
	}
	_, fits := documentFor(format.NewHead(start))
	return fits
}
