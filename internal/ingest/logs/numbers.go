package logs

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"
)

var (
	// quantityForm has a sign, digits with their marks, an exponent, a sign, and a unit.
	quantityForm = regexp.MustCompile(`^([-+(]?) ?([.,]?\d(?:[\d.,' ]{0,40}\d)?)[.,]?([eE][+-]\d\d?)?([-)]?) ?(\pL[\pL.²³]{0,15})?$`)
	grouped      = regexp.MustCompile(`^[1-9]\d{0,2}(_\d\d\d|(_\d\d)+_\d\d\d$)+$`) // also as in India
	plainSigns   = strings.NewReplacer("−", "-", "–", "-", "’", "'")
	groupMarks   = strings.NewReplacer(".", "_", ",", "_", "'", "_", " ", "_")
)

func partsOfQuantity(cell string) []string {
	return quantityForm.FindStringSubmatch(plainSigns.Replace(cell))
}

// markShownBy returns the decimal mark that a number can only have, or 0.
func markShownBy(cell string) byte {
	if !strings.ContainsAny(cell, ".,") {
		return 0
	}
	parts := partsOfQuantity(cell)
	if parts == nil {
		return 0
	}
	digits := parts[2]
	at := strings.LastIndexAny(digits, ".,")
	switch {
	case at < 0:
		return 0
	case strings.IndexByte(digits, digits[at]) < at:
		return '.' + ',' - digits[at]
	case len(digits)-at != 4 || at > 3 || at == 0 || digits[0] == '0' || parts[3] != "":
		return digits[at]
	default:
		return 0
	}
}

// parseQuantity takes a mark of 0 for one that is not known.
func parseQuantity(cell string, mark byte) (number decimal.Decimal, unit string, err error) {
	if len(cell) < 19 && strings.Trim(cell, "0123456789") == "" {
		number, err = decimal.NewFromString(cell)
		return number, "", err
	}
	parts := partsOfQuantity(cell)
	if parts == nil || (parts[1] == "(") != (parts[4] == ")") || parts[1] != "" && parts[4] == "-" {
		return number, "", fmt.Errorf("the quantity %.40q is not a number: mend it, or leave it empty if it is not known", cell)
	}
	if mark == 0 && strings.ContainsAny(parts[2], ".,") {
		return number, "", fmt.Errorf(`the quantity %s may have decimals or thousands: say decimal: "." or decimal: "," in %s`, cell, FileName)
	}
	whole, fraction, _ := strings.Cut(parts[2], string(rune(mark)))
	if whole = groupMarks.Replace(whole); strings.Contains(whole, "_") && !grouped.MatchString(whole) || strings.Trim(fraction, "0123456789") != "" {
		return number, "", fmt.Errorf("the quantity %s is no number whose decimal mark is %q: mend it, or say which decimal this log has", cell, mark)
	}
	number, err = decimal.NewFromString("0" + strings.ReplaceAll(whole, "_", "") + "." + fraction + "0" + parts[3])
	if parts[1] == "-" || parts[4] != "" {
		number = number.Neg()
	}
	return number, parts[5], err
}
