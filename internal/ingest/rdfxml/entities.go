package rdfxml

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	maxEntityName  = 200
	maxEntityDepth = 40
)

var errEntitiesTooLarge = errors.New("the entities of the DOCTYPE expand to more than 1 MB, which is the limit")

// doctype holds the entities that a document declares.
type doctype struct {
	declared map[string]string
	expanded map[string]string
	// unusable says why not. It is a mistake only to refer to such an entity.
	unusable map[string]error
	size     int
}

var (
	declarations = regexp.MustCompile(`<!(\w+)\s+((?:[^>"']|"[^"]*"|'[^']*')*)>|%[^\s;]+;`)
	references   = regexp.MustCompile(`&[^\s&;]+;`)
)

func parseDoctype(directive string) (*doctype, error) {
	d := &doctype{declared: map[string]string{}, expanded: map[string]string{}, unusable: map[string]error{}}
	_, subset, _ := strings.Cut(strings.ReplaceAll(directive, "\r\n", "\n"), "[")
	var names []string
	for _, match := range declarations.FindAllStringSubmatch(subset, -1) {
		switch kind, body := match[1], strings.TrimSpace(match[2]); {
		case kind == "":
			return nil, fmt.Errorf("the DOCTYPE uses the parameter entity %.80s, which is neither expanded nor fetched", match[0])
		case kind == "ATTLIST" && strings.ContainsAny(body, `"'`):
			return nil, errors.New("the DOCTYPE gives attributes default values, which are not read: write them out")
		case kind == "ENTITY" && !strings.HasPrefix(body, "%"):
			name, err := d.declare(body)
			if err != nil {
				return nil, err
			}
			names = append(names, name)
		}
	}
	for _, name := range names {
		if _, err := d.expand(name, 0); errors.Is(err, errEntitiesTooLarge) {
			return nil, err
		}
	}
	return d, nil
}

func (d *doctype) declare(body string) (name string, err error) {
	end := strings.IndexAny(body, " \t\r\n")
	if end < 0 || end > maxEntityName {
		return "", fmt.Errorf("<!ENTITY %.80s> needs a name of at most %d bytes, and a value", body, maxEntityName)
	}
	name, value := body[:end], strings.TrimSpace(body[end:])
	_, repeated := d.declared[name]
	switch {
	case repeated || d.unusable[name] != nil: // the first holds
	case value[0] != '"' && value[0] != '\'':
		d.unusable[name] = fmt.Errorf("&%s; is an external entity, and those are never fetched", name)
	default:
		text, _, _ := strings.Cut(value[1:], value[:1])
		// Character references count as what they stand for, even as markup.
		d.declared[name] = references.ReplaceAllStringFunc(text, func(reference string) string {
			if letter, ok := character(reference[1 : len(reference)-1]); ok && reference[1] == '#' {
				return letter
			}
			return reference
		})
	}
	return name, nil
}

func (d *doctype) expand(name string, depth int) (text string, err error) {
	if letter, ok := character(name); ok {
		return letter, nil
	}
	if text, done := d.expanded[name]; done || d.unusable[name] != nil {
		return text, d.unusable[name]
	}
	text, isDeclared := d.declared[name]
	switch {
	case !isDeclared:
		err = fmt.Errorf("the entity &%.80s; is not declared", name)
	case depth > maxEntityDepth:
		err = fmt.Errorf("the entity &%s; refers to itself, or entities nest more than %d deep", name, maxEntityDepth)
	case strings.Contains(text, "<"):
		err = fmt.Errorf("the entity &%s; holds markup, and only text is expanded", name)
	}
	text = references.ReplaceAllStringFunc(text, func(reference string) (inner string) {
		if err == nil {
			inner, err = d.expand(reference[1:len(reference)-1], depth+1)
		}
		if d.size += len(inner); d.size > freeExpansion {
			inner, err = "", errEntitiesTooLarge
		}
		return inner
	})
	if err != nil {
		d.unusable[name] = err
		return "", err
	}
	d.expanded[name] = text
	return text, nil
}

// character resolves the entities that XML predefines, and numeric references.
func character(name string) (string, bool) {
	if letter, ok := map[string]string{"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": `"`}[name]; ok {
		return letter, true
	}
	digits, isNumeric := strings.CutPrefix(name, "#")
	base := 10
	if hex, isHex := strings.CutPrefix(digits, "x"); isHex {
		digits, base = hex, 16
	}
	code, err := strconv.ParseUint(digits, base, 31)
	return string(rune(code)), isNumeric && err == nil && utf8.ValidRune(rune(code))
}
