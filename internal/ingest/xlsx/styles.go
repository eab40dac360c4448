package xlsx

import (
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	allDecimals = -1
	isoDate     = `yyyy\-mm\-dd`
	isoTime     = isoDate + `\ hh:mm:ss`
	// noFormat is the number of no format, for which excelize gives the value as it is.
	noFormat = 1 << 20
)

// builtIn has the formats that a workbook names only by number, where they need a look.
var builtIn = map[int]string{
	0: "General", 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 14: isoDate, 15: isoDate, 22: isoTime,
	27: isoDate, 28: isoDate, 29: isoDate, 30: isoDate, 31: isoDate, 36: isoDate, 50: isoDate, 51: isoDate, 52: isoDate, 53: isoDate,
	54: isoDate, 55: isoDate, 56: isoDate, 57: isoDate, 58: isoDate, 71: isoDate, 72: isoDate, 77: isoTime, 81: isoDate,
	37: "#,##0", 38: "#,##0", 39: "#,##0.00", 40: "#,##0.00", 41: "#,##0", 43: "#,##0.00", 49: "General",
}

var (
	// notCode is what a format shows or heeds besides its letters: text, padding, colour and locale.
	notCode   = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)
	thousands = regexp.MustCompile(`([#0]),([#0])`)
	// scaled finds a comma after the last digit, which shows thousands as ones.
	scaled   = regexp.MustCompile(`[#0?],+([^#0?,]|$)`)
	decimals = regexp.MustCompile(`\.([0#?]+)`)
)

// makeUnambiguous changes the formats whose text a table would refuse though
// the workbook knows the value: 01/02/2026 becomes 2026-02-01, and 1,234
// becomes 1234. It returns how many decimals each style shows.
func makeUnambiguous(book *excelize.File) (shown []int, err error) {
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return nil, nil
	}
	custom := map[int]string{}
	if book.Styles.NumFmts != nil {
		for _, own := range book.Styles.NumFmts.NumFmt {
			custom[own.NumFmtID] = own.FormatCode
		}
	}
	replacements := map[string]*int{"": new(noFormat)}
	for style := range len(book.Styles.CellXfs.Xf) {
		id := 0
		if given := book.Styles.CellXfs.Xf[style].NumFmtID; given != nil {
			id = *given
		}
		code, isCustom := custom[id]
		if !isCustom {
			code = builtIn[id]
		}
		plain := unambiguous(code)
		shown = append(shown, decimalsOf(plain))
		if code == "" || isCustom && plain == code {
			continue
		}
		if replacements[plain] == nil {
			if replacements[plain], err = addFormat(book, plain); err != nil {
				return nil, err
			}
		}
		book.Styles.CellXfs.Xf[style].NumFmtID = replacements[plain]
	}
	return shown, nil
}

func addFormat(book *excelize.File, code string) (*int, error) {
	style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
	if err != nil {
		return nil, err
	}
	return book.Styles.CellXfs.Xf[style].NumFmtID, nil
}

// letters gives the code of a format's first part, which is for positive numbers.
func letters(code string) string {
	first, _, _ := strings.Cut(strings.ToLower(notCode.ReplaceAllString(code, "")), ";")
	return first
}

// unambiguous returns nothing for a format that shows the value as it is.
func unambiguous(code string) string {
	switch own := letters(code); {
	case own == "general" && len(code) == len(own), code == "@", scaled.MatchString(own):
		return ""
	case strings.Contains(own, "y") && strings.Contains(own, "d") && strings.ContainsAny(code, `-/., 年`):
		if strings.Contains(own, "h") {
			return isoTime
		}
		return isoDate
	case strings.Trim(own, "#0,.? ") == "" && strings.Contains(code, ";") && !strings.ContainsAny(strings.Split(code, ";")[0], `"$€£`):
		return thousands.ReplaceAllString(strings.TrimSpace(own), "$1$2") // a ledger's (3.25) becomes -3.25
	default:
		return thousands.ReplaceAllString(code, "$1$2")
	}
}

func decimalsOf(code string) int {
	own := letters(code)
	if !strings.ContainsAny(own, "0#") || strings.ContainsAny(own, "e/") {
		return allDecimals
	}
	count := 2 * strings.Count(own, "%")
	if found := decimals.FindStringSubmatch(own); found != nil {
		count += len(found[1])
	}
	return count
}
