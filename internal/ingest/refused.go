package ingest

import (
	"errors"
	"regexp"
	"strings"

	"pets/internal/ingest/format"
)

// unreadFormat explains an extension of data that must be converted first.
func unreadFormat(extension string) error {
	switch extension {
	case ".xlsb", ".xls", ".ods", ".numbers":
		return format.NotRead("a spreadsheet workbook ("+extension+")", format.SaveAsCSV)
	case ".trix":
		return format.NotRead("TriX", format.ConvertWithRiot)
	case ".hdt":
		return format.NotRead("HDT", "convert it to N-Triples with hdt2rdf")
	default:
		return nil
	}
}

var bzip2Start = regexp.MustCompile(`^BZh\d1AY`)

// binaryFormat explains content that is not text, whatever the file's name.
func binaryFormat(head string) error {
	starts := func(magic string) bool { return strings.HasPrefix(head, magic) }
	switch {
	case starts("\xD0\xCF\x11\xE0"):
		return format.NotRead("an .xls workbook, or one with a password", format.SaveAsCSV)
	case bzip2Start.MatchString(head), starts("\xFD7zXZ"), starts("\x28\xB5\x2F\xFD"):
		return format.NotRead("bzip2, xz or zstd", "unpack it first, or use gzip")
	case len(head) > 262 && head[257:262] == "ustar" && head[256] == 0:
		return format.NotRead("a tar archive", "unpack it first")
	case starts("%PDF"), starts("PAR1\x15"), starts("SQLite format 3\x00"), starts("\x89PNG"):
		return errors.New("this is not a text file: PETS reads " + readableFormats)
	default:
		return nil
	}
}

// otherZip explains a zip archive that is no .xlsx.
func otherZip(head string) error {
	if strings.Contains(head, "xl/") || strings.Contains(head, "spreadsheet") {
		return format.NotRead("a spreadsheet's own format", format.SaveAsCSV)
	}
	return format.NotRead("a zip archive", "unpack it first")
}
