package format

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"regexp"
	"strings"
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
	return Head{Text: text, Root: rootOf(text), Members: membersOf(text)}
}

var jsonStart = regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`)

// IsJSON reports whether the text starts as an object does, or a list of them.
func (h Head) IsJSON() bool { return jsonStart.MatchString(h.Text) }

func rootOf(text string) xml.Name {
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

func membersOf(text string) map[string]string {
	decoder := json.NewDecoder(strings.NewReader(text))
	if first, _ := decoder.Token(); first != json.Delim('{') {
		return nil
	}
	members := map[string]string{}
	for {
		token, _ := decoder.Token()
		key, isKey := token.(string)
		if !isKey {
			return members
		}
		var value any
		err := decoder.Decode(&value)
		members[key], _ = value.(string)
		if err != nil {
			return members
		}
	}
}
