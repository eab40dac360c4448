package format

import (
	"bytes"
	"encoding/xml"
	"io"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// HeadSize is how much of a file is looked at to tell what it is.
const HeadSize = 256 << 10

// Head is the start of a text, by which its format is told.
type Head struct {
	Text string
	// Root is the name of the first element, if the text is XML.
	Root xml.Name
	// Members has the keys that the outermost JSON object shows in Text, each
	// with its value if that is a string. It is nil if the text is no object.
	Members map[string]string
}

// NewHead looks at the start of a text, which may be cut anywhere.
func NewHead(text string) Head {
	return Head{Text: text, Root: rootOf(text), Members: MembersOf(strings.NewReader(text))}
}

var jsonStart = regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`)

// IsJSON reports whether the text starts as an object does, or a list of them.
func (h Head) IsJSON() bool { return jsonStart.MatchString(h.Text) }

func rootOf(text string) xml.Name {
	if !strings.HasPrefix(strings.TrimSpace(text), "<") {
		return xml.Name{}
	}
	decoder := NewXMLDecoder(strings.NewReader(text))
	decoder.Strict = false // a namespace may be spelt with an entity
	for {
		token, err := decoder.Token()
		if err != nil {
			return xml.Name{}
		}
		switch token := token.(type) {
		case xml.StartElement:
			return token.Name
		case xml.CharData:
			if len(bytes.TrimSpace(token)) > 0 {
				return xml.Name{}
			}
		}
	}
}

// MembersOf is a Head's Members for a text of any length. Faults are left to the reader.
func MembersOf(text io.Reader) map[string]string {
	const longestToken, most = 64 << 20, 10_000
	metered := &io.LimitedReader{R: text, N: longestToken}
	decoder := jsontext.NewDecoder(metered, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	if first, _ := decoder.ReadToken(); first.Kind() != '{' {
		return nil
	}
	members, key := map[string]string{}, ""
	for decoder.StackDepth() > 0 && len(members) < most {
		metered.N = longestToken
		token, err := decoder.ReadToken()
		if err != nil {
			break
		} else if decoder.StackDepth() != 1 || token.Kind() != '"' {
			continue
		}
		if _, read := decoder.StackIndex(1); read%2 == 1 { // keys and values in turn
			key = token.String()
			members[key] = ""
		} else {
			members[key] = token.String()
		}
	}
	return members
}
