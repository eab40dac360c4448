package gs1

import (
	"regexp"
	"slices"
	"strings"
)

// longestScan is more than a GS1 bar code holds.
const longestScan = 200

var (
	// symbology is how a scanner says what kind of bar code it has read.
	symbology = regexp.MustCompile(`^\][A-Za-z][0-9A-Za-z]`)
	// envelope is that of ISO/IEC 15434 around GS1's elements. A keyboard may drop its control characters.
	envelope = regexp.MustCompile(`^\[\)>\x1e?05|[\x1e\x04]+$`)
	// separators are what scanners are set to type for the group separator, which no keyboard has.
	separators = regexp.MustCompile(`(?i)[<\[{](GS|FNC1)[>\]}]|\\(x1d|u001d|F)|Alt029|\^(\]|FNC1)|[␝↔~|^#$@]`)
)

// WithoutSymbology returns what a bar code holds, given what a scanner sent.
func WithoutSymbology(scan string) string { return scan[len(symbology.FindString(scan)):] }

func contentOf(scan string) string {
	return strings.Trim(separators.ReplaceAllString(envelope.ReplaceAllString(WithoutSymbology(scan), ""), groupSeparator), groupSeparator)
}

// Readings lists what a text may name if it is a bar code with no brackets. Only the data can tell
// which is meant: 13 digits are a product, a place or a party, and any digits may be a lot number.
func Readings(scan string) (names []Name) {
	text := contentOf(scan)
	add := func(code, value string) {
		if name, err := (identifier{{code, value}}).name(); err == nil {
			names = append(names, name)
		}
	}
	if number := strings.NewReplacer(" ", "", "-", "").Replace(text); isDigits(number) {
		if strings.HasPrefix(scan, "]E3") && len(number) > 13 {
			number = number[:13] // the rest is a price or an issue
		}
		add(aiGTIN, number)
		add(aiGTIN, expandedUPCE(number))
		add(aiSSCC, number)
		if !strings.HasPrefix(scan, "]E") {
			add(aiPlace, number)
			add(aiParty, number)
		}
	}
	if name, isValid := ofElements(strings.ReplaceAll(text, " ", "")); isValid && len(text) >= fixedLengths[aiGTIN] && !strings.HasPrefix(scan, "]E") {
		names = append(names, name)
	}
	return names
}

// ReadingsWithLostSeparator lists what a scan may name if its group separators were dropped, as many
// keyboards and browsers do: a lot or serial then runs on into the next element.
func ReadingsWithLostSeparator(scan string) (names []Name) {
	text := contentOf(scan)
	if len(text) > longestScan || strings.Contains(text, groupSeparator) {
		return nil
	}
	whole, _ := ofElements(text)
	for at := fixedLengths[aiGTIN] + len("10A"); at < len(text); at++ {
		// Some scanners are set to type a character that a lot may hold too.
		rest := strings.TrimLeft(text[at:], "_ ")
		if name, isValid := ofElements(text[:at] + groupSeparator + rest); isValid && name != whole && (name.Lot != "" || isLikely(rest)) {
			names = append(names, name)
		}
	}
	return names
}

// isLikely reports whether a text begins with an element of fixed length, a count or a product's own number.
func isLikely(text string) bool {
	start := text[:min(len(text), 2)]
	return fixedLengths[start] > 0 || slices.Contains([]string{"24", "30", "37", "71", "91"}, start)
}

// ofElements takes only a text that is elements from end to end, since nothing else marks it as a bar code.
func ofElements(text string) (Name, bool) {
	for group := range strings.SplitSeq(text, groupSeparator) {
		for group != "" {
			size := codeLength(group)
			if size == 0 || size == len(group) {
				return Name{}, false
			}
			length, isFixed := fixedLengths[group[:2]]
			if !isFixed {
				break
			}
			if len(group) < length || !isDigits(group[:length]) {
				return Name{}, false
			}
			group = group[length:]
		}
	}
	name, err := Parse("]C1" + text)
	return name, err == nil
}

// expandedUPCE puts back the zeros that the short UPC of a small pack leaves out.
func expandedUPCE(short string) string {
	if len(short) != 8 || short[0] != '0' {
		return ""
	}
	switch last := short[6]; {
	case last <= '2':
		return short[:3] + short[6:7] + "0000" + short[3:6] + short[7:]
	case last == '3':
		return short[:4] + "00000" + short[4:6] + short[7:]
	case last == '4':
		return short[:5] + "00000" + short[5:6] + short[7:]
	default:
		return short[:6] + "0000" + short[6:]
	}
}
