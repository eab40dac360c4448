package rdfxml

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

const maxDepth = 10_000

// scanner yields an *element, an xml.EndElement, text, a comment or an
// instruction. It takes raw tokens, as an XML literal keeps its prefixes.
type scanner struct {
	decoder  *xml.Decoder
	feed     *feed
	doctype  *doctype
	line     int        // where the last token starts
	open     []*element // the first stands for the document
	bindings bindings
	prefixes rdf.Prefixes
}

func newScanner(text io.Reader, base string) *scanner {
	feed := &feed{source: bufio.NewReaderSize(text, 64<<10), line: 1}
	decoder := format.NewXMLDecoder(feed)
	decodeCharset := decoder.CharsetReader
	decoder.CharsetReader = func(label string, _ io.Reader) (io.Reader, error) {
		decoded, err := decodeCharset(label, feed.source)
		if err == nil {
			feed.source = bufio.NewReader(decoded)
		}
		return feed, err
	}
	return &scanner{
		decoder: decoder, feed: feed, open: []*element{{base: base}},
		bindings: bindings{"xml": {namespaceXML}}, prefixes: rdf.Prefixes{},
	}
}

// next returns io.EOF only outside of all elements.
func (s *scanner) next() (xml.Token, error) {
	s.feed.startToken(s.decoder.InputOffset())
	s.line = s.feed.line
	token, err := s.decoder.RawToken()
	if err != nil {
		return nil, s.explain(err)
	}
	switch token := token.(type) {
	case xml.StartElement:
		if len(s.open) > maxDepth {
			return nil, s.fail("elements nest more than %d deep, which is the limit", maxDepth)
		}
		return s.enter(token)
	case xml.EndElement:
		return token, s.leave(token)
	case xml.Directive:
		return xml.Comment(nil), s.declare(token)
	default:
		return token, nil
	}
}

// child returns the next element within the open one, and nil at its end.
func (s *scanner) child() (*element, error) {
	for {
		token, err := s.next()
		if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case *element:
			return token, nil
		case xml.EndElement:
			return nil, nil
		case xml.CharData:
			if text := bytes.TrimSpace(token); len(text) > 0 {
				s.line += bytes.Count(token[:len(token)-len(bytes.TrimLeft(token, " \t\n"))], []byte("\n"))
				return nil, s.fail("the text %.40q stands where an element belongs", text)
			}
		}
	}
}

func (s *scanner) leave(end xml.EndElement) error {
	current := s.open[len(s.open)-1]
	if len(s.open) == 1 {
		return s.fail("the XML is not well formed: </%s> closes nothing", spell(end.Name))
	}
	if end.Name != current.written {
		return s.fail("the XML is not well formed: <%s> of line %d is closed by </%s>", spell(current.written), current.line, spell(end.Name))
	}
	s.bindings.release(current.declares)
	s.open = s.open[:len(s.open)-1]
	return nil
}

func (s *scanner) declare(directive xml.Directive) (err error) {
	if !bytes.HasPrefix(directive, []byte("DOCTYPE")) || s.doctype != nil || len(s.open) > 1 {
		return s.fail("the XML is not well formed: <!%.20s does not belong here", directive)
	}
	if s.doctype, err = parseDoctype(string(directive)); err != nil {
		return s.fail("%v", err)
	}
	s.decoder.Entity, s.feed.entities = s.doctype.expanded, s.doctype.expanded
	return nil
}

func (s *scanner) explain(err error) error {
	s.line = s.feed.line
	if current := s.open[len(s.open)-1]; errors.Is(err, io.EOF) && len(s.open) > 1 {
		return s.fail("the XML is not well formed: the file ends inside <%s> of line %d", spell(current.written), current.line)
	}
	malformed, ok := errors.AsType[*xml.SyntaxError](err)
	if !ok {
		return err
	}
	if reference, found := strings.CutPrefix(malformed.Msg, "invalid character entity "); found && s.doctype != nil {
		if why := s.doctype.unusable[strings.Trim(reference, "&;")]; why != nil {
			return s.fail("%v", why)
		}
	}
	return s.fail("the XML is not well formed: %.200s", malformed.Msg)
}

func (s *scanner) fail(message string, args ...any) error {
	return format.ErrorOn(s.line, message, args...)
}
