package report

import (
	"context"
	"regexp"
	"slices"
	"strings"
)

// longestName spares looking for a pasted list as if it were one label.
const longestName = 2000

// separator parts a text that names nothing as a whole.
type separator struct {
	pattern *regexp.Regexp
	// mayMiss reports whether a part that is not found can be a misspelt thing, and not just a word of a label.
	mayMiss func(part string) bool
}

var separators = []separator{
	{regexp.MustCompile(`[\n\r\t\v\f\x{85}\x{2028}]`), func(string) bool { return true }},
	{regexp.MustCompile(`[,;，、]`), hasDigit},
	{regexp.MustCompile(`[ \x{A0}]+(and +)?`), func(string) bool { return false }},
}

// listOfCodes may have been a table's cell, and so be a name too. It still means each of its codes.
var listOfCodes = regexp.MustCompile(`^[^\s,;:]*\d[^\s,;:]*(\s*[,;\n]\s*[^\s,;:]*\d[^\s,;:]*)+[,;]?$`)

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

// searchLists returns a search for each thing that some texts name.
func (f finder) searchLists(ctx context.Context, texts []string) ([]*search, error) {
	searches := f.newSearches(texts)
	err := f.searchAll(ctx, slices.DeleteFunc(slices.Clone(searches), func(s *search) bool { return len(s.text) > longestName }))
	if err == nil {
		searches, err = f.searchParts(ctx, searches, separators)
	}
	if err == nil {
		err = f.offer(ctx, searches)
	}
	return searches, err
}

// searchParts puts its parts in the place of each text that is a list.
func (f finder) searchParts(ctx context.Context, wholes []*search, separators []separator) (searches []*search, err error) {
	if len(separators) == 0 {
		return wholes, nil
	}
	parts := make([][]*search, len(wholes))
	for i, s := range wholes {
		if (len(s.fits) == 0 || f.kind == Recall && listOfCodes.MatchString(s.text)) && separators[0].pattern.MatchString(s.text) {
			parts[i] = f.newSearches(split(s.text, separators[0].pattern))
		}
	}
	if err := f.searchAll(ctx, slices.Concat(parts...)); err != nil {
		return nil, err
	}
	for i, whole := range wholes {
		switch {
		case len(whole.fits) > 0:
			searches = append(append(searches, whole), slices.DeleteFunc(parts[i], fitsNothing)...)
		case separators[0].makesList(parts[i]):
			searches = append(searches, parts[i]...)
		default:
			searches = append(searches, whole)
		}
	}
	return f.searchParts(ctx, searches, separators[1:])
}

// makesList keeps "Salt, coarse" from being taken for salt.
func (by separator) makesList(parts []*search) bool {
	words := 0
	for _, part := range parts {
		if len(part.fits) == 0 && !by.mayMiss(part.text) {
			words++
		}
	}
	return len(parts) > 0 && (words == 0 || by.mayMiss("0") && words < len(parts)-words)
}

// split keeps "Berry jam, lot L7" whole.
func split(text string, at *regexp.Regexp) (parts []string) {
	for _, part := range at.Split(text, -1) {
		last := len(parts) - 1
		switch {
		case isBlank(part):
		case last >= 0 && strings.HasPrefix(part, " lot ") && !lotWord.MatchString(parts[last]) && !strings.Contains(parts[last], ", lot ") && !endsInDigit(parts[last]):
			parts[last] += "," + part
		default:
			parts = append(parts, strings.TrimSpace(part))
		}
	}
	return parts
}

func endsInDigit(text string) bool { return hasDigit(text[len(text)-1:]) }
