package report

import (
	"bufio"
	"fmt"
	"io"

	"pets/internal/base/media"
)

// Format is a way to write a report.
type Format string

// The formats.
const (
	Tree Format = "tree"
	CSV  Format = "csv"
	XLSX Format = "xlsx"
	JSON Format = "json"
	// FSMA204 is FDA's sortable spreadsheet. It needs a Request that is ForFDA.
	FSMA204 Format = "fsma204"
)

var contentTypes = map[Format]string{
	Tree:    "text/plain; charset=utf-8",
	CSV:     "text/csv; charset=utf-8",
	XLSX:    workbookType,
	JSON:    "application/json",
	FSMA204: workbookType,
}

const workbookType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

// IsWorkbook reports whether the format is a file for a spreadsheet program.
func (f Format) IsWorkbook() bool { return f.ContentType() == workbookType }

// ParseFormat reads a format's name.
func ParseFormat(name string) (Format, error) {
	if contentTypes[Format(name)] == "" {
		return "", fmt.Errorf("a report's format is tree, csv, xlsx, fsma204 or json, not %.20q", name)
	}
	return Format(name), nil
}

// ContentType returns the format's media type.
func (f Format) ContentType() string { return contentTypes[f] }

// Negotiate returns the format that an Accept header likes best, else JSON.
func Negotiate(accept string) Format {
	return media.Negotiate(accept, map[string]Format{"text/plain": Tree, "text/csv": CSV, contentTypes[XLSX]: XLSX, "application/json": JSON}, JSON)
}

// aborting ends a format at the first write that fails, from any depth: the rest
// of a report whose reader has left can be far more work than its rows were.
type aborting struct{ io.Writer }

type abort struct{ error }

func (w aborting) Write(data []byte) (int, error) {
	if _, err := w.Writer.Write(data); err != nil {
		panic(abort{err})
	}
	return len(data), nil
}

// Write writes the report in a format.
func (r *Report) Write(w io.Writer, format Format) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.error
		default:
			panic(cause)
		}
	}()
	out := bufio.NewWriterSize(aborting{w}, 64<<10)
	write := map[Format]func(*bufio.Writer) error{Tree: r.writeTree, CSV: r.writeCSV, XLSX: r.writeXLSX, JSON: r.writeJSON, FSMA204: r.writeForFDA}[format]
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}
