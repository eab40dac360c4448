package input

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

const (
	saveAsCSV       = `save the sheet as "CSV UTF-8", or run: soffice --headless --convert-to csv FILE`
	convertWithRiot = "convert it to Turtle, for example with Apache Jena: riot --output=turtle FILE > data.ttl"
)

var (
	errSpreadsheet = notRead("a spreadsheet's own format", saveAsCSV)
	errJSON        = notRead("JSON or JSON-LD", convertWithRiot)
	errRDFXML      = notRead("RDF/XML", convertWithRiot)
)

func notRead(format, remedy string) error {
	return fmt.Errorf("this is %s, which PETS does not read: %s", format, remedy)
}

// unreadFormat explains an extension of data that must be converted first.
func unreadFormat(extension string) error {
	switch extension {
	case ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers":
		return notRead("a spreadsheet workbook ("+extension+")", saveAsCSV)
	case ".jsonld":
		return notRead("JSON-LD", convertWithRiot)
	case ".trix":
		return notRead("TriX", convertWithRiot)
	case ".hdt":
		return notRead("HDT", "convert it to N-Triples with hdt2rdf")
	default:
		return nil
	}
}

var bzip2Start = regexp.MustCompile(`^BZh\d1AY`)

// binaryFormat explains content that is not text, whatever the file's name.
func binaryFormat(head string) error {
	starts := func(magic string) bool { return strings.HasPrefix(head, magic) }
	isZip := starts("PK\x03\x04")
	switch {
	case starts("\xD0\xCF\x11\xE0"), isZip && (strings.Contains(head, "xl/") || strings.Contains(head, "spreadsheet")):
		return errSpreadsheet
	case isZip:
		return notRead("a zip archive", "unpack it first")
	case bzip2Start.MatchString(head), starts("\xFD7zXZ"), starts("\x28\xB5\x2F\xFD"):
		return notRead("bzip2, xz or zstd", "unpack it first, or use gzip")
	case len(head) > 262 && head[257:262] == "ustar" && head[256] == 0:
		return notRead("a tar archive", "unpack it first")
	case starts("%PDF"), starts("PAR1\x15"), starts("SQLite format 3\x00"), starts("\x89PNG"):
		return errors.New("this is not a text file: PETS reads " + readableFormats)
	default:
		return nil
	}
}
