package table

import (
	"cmp"
	"io"
	"regexp"
	"strings"
	"unicode"

	"pets/internal/ingest/format"
)

// row has trimmed cells, the last of which is not empty.
type row struct {
	line  int
	cells []string
	// mayBeComment is set for several cells that start with an unquoted "# ".
	mayBeComment bool
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// add keeps no empty cell until a filled one follows it.
func (r *row) add(column int, cell string) {
	if cell = trim(cell); cell != "" {
		r.cells = append(append(r.cells, make([]string, column-len(r.cells))...), cell)
	}
}

// isBlank also covers a row that is plainly a comment, or the fence of a pasted block.
func (r row) isBlank() bool {
	return len(r.cells) == 0 || len(r.cells) == 1 && (r.cells[0][0] == '#' || strings.HasPrefix(r.cells[0], "```"))
}

// rowScanner splits text as RFC 4180 says, and also takes what people type:
// 5" nail, a space before an opening quote, and "text"@en. encoding/csv either
// refuses those or, with LazyQuotes, lets one swallow the rows after it.
type rowScanner struct {
	lines     *lineScanner
	rest      string // of the line
	delimiter byte
	rowBytes  int
	peak      *format.Peak // pays for a row of many lines
}

// eachRow visits the rows that are not blank, and stops at the first error.
func eachRow(text io.Reader, delimiter byte, peak *format.Peak, visit func(row) error) error {
	s := rowScanner{lines: newLineScanner(text), delimiter: delimiter, peak: peak}
	for s.lines.Scan() {
		r, err := s.row()
		if err == nil && !r.isBlank() {
			err = visit(r)
		}
		if err != nil {
			return err
		}
	}
	return s.lines.failure()
}

func (s *rowScanner) row() (row, error) {
	s.rest = s.lines.Text()
	s.rowBytes = len(s.rest)
	r := row{line: s.lines.number, mayBeComment: strings.HasPrefix(trim(s.rest), "# ")}
	for column := 0; ; column++ {
		cell, err := s.cell()
		if err != nil {
			return r, err
		}
		if column >= maxColumns && trim(cell) != "" {
			return r, format.ErrorOn(r.line, "this row has more than %d cells", maxColumns)
		}
		if found := textFormula(cell); found != nil && found[0] == trim(cell) {
			cell = strings.ReplaceAll(found[1], `""`, `"`)
		}
		r.add(column, cell)
		if s.rest == "" {
			r.mayBeComment = r.mayBeComment && strings.HasPrefix(r.cell(0), "# ")
			return r, nil
		}
		s.rest = s.rest[1:]
	}
}

var quotedFormula = regexp.MustCompile(`^="((?:[^"]|"")*)"`)

// textFormula finds ="00123", by which exports keep a spreadsheet from dropping zeros.
func textFormula(text string) []string {
	if !strings.HasPrefix(text, `="`) {
		return nil
	}
	return quotedFormula.FindStringSubmatch(text)
}

func (s *rowScanner) cell() (string, error) {
	s.rest = strings.TrimLeft(s.rest, " ")
	if found := textFormula(s.rest); found != nil {
		s.rest = s.rest[len(found[0]):]
		return found[0] + s.unquoted(), nil
	}
	if !strings.HasPrefix(s.rest, `"`) {
		return s.unquoted(), nil
	}
	line := s.lines.number
	inside, err := s.quoted()
	switch suffix := trim(s.unquoted()); {
	case err != nil:
		return "", err
	case strings.HasPrefix(suffix, "@") || strings.HasPrefix(suffix, "^^"):
		return `"` + inside + `"` + suffix, nil
	case suffix != "":
		return "", format.ErrorOn(line, "%.40q follows a cell's closing quote: double each quote inside a quoted cell", suffix)
	default:
		return strings.ReplaceAll(inside, `""`, `"`), nil
	}
}

// quoted returns what stands between two quotes, on however many lines.
func (s *rowScanner) quoted() (string, error) {
	line := s.lines.number
	var above strings.Builder
	for s.rest = s.rest[1:]; ; s.rest = s.lines.Text() {
		if end := closingQuote(s.rest); end >= 0 {
			inside := above.String() + s.rest[:end]
			s.rest = s.rest[end+1:]
			return inside, nil
		}
		above.WriteString(s.rest)
		above.WriteByte('\n')
		if !s.lines.Scan() {
			return "", cmp.Or(s.lines.failure(), format.ErrorOn(line, "a cell opens a quote that is never closed"))
		}
		if s.rowBytes += len(s.lines.Bytes()) + 1; s.rowBytes > maxRowBytes {
			return "", rowTooLong(line)
		} else if err := s.peak.Reach(s.rowBytes * format.CopiesOfAPiece); err != nil {
			return "", err
		}
	}
}

func (s *rowScanner) unquoted() (cell string) {
	end := strings.IndexByte(s.rest, s.delimiter)
	if end < 0 {
		end = len(s.rest)
	}
	cell, s.rest = s.rest[:end], s.rest[end:]
	return cell
}

func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if !strings.HasPrefix(text[i+1:], `"`) {
			return i
		}
		i++
	}
	return -1
}

// trim also drops the invisible characters that come with pasted text.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' })
}
