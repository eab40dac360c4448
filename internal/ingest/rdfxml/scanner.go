package rdfxml

import (
	"bufio"
	"bytes"
	"cmp"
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
// It keeps the first failure, the parser's too, and then yields nothing more.
type scanner struct {
	decoder  *xml.Decoder
	feed     *feed
	doctype  *doctype
	line     int        // where the last token starts
	open     []*element // the first stands for the document
	bindings bindings
	prefixes rdf.Prefixes
	err      error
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

// next returns nil at the end of the file, and after a failure.
func (s *scanner) next() xml.Token {
	if s.err != nil {
		return nil
	}
	s.feed.startToken(s.decoder.InputOffset())
	s.line = s.feed.line
	token, err := s.decoder.RawToken()
	if err != nil {
		s.explain(err)
		return nil
	}
	switch token := token.(type) {
	case xml.StartElement:
		if len(s.open) > maxDepth {
			s.fail("elements nest more than %d deep, which is the limit", maxDepth)
		}
		return s.enter(token)
	case xml.EndElement:
		s.leave(token)
	case xml.Directive:
		s.declare(token)
	}
	return token
}

// child returns the next element within the open one, and nil at its end.
func (s *scanner) child() *element {
	for {
		switch token := s.next().(type) {
		case *element:
			return token
		case xml.EndElement, nil:
			return nil
		case xml.CharData:
			if text := bytes.TrimSpace(token); len(text) > 0 {
				s.line += bytes.Count(token[:len(token)-len(bytes.TrimLeft(token, " \t\n"))], []byte("\n"))
				s.fail("the text %.40q stands where an element belongs", text)
			}
		}
	}
}

func (s *scanner) leave(end xml.EndElement) {
	switch current := s.open[len(s.open)-1]; {
	case len(s.open) == 1:
		s.fail("the XML is not well formed: </%s> closes nothing", spell(end.Name))
	case end.Name != current.written:
		s.fail("the XML is not well formed: <%s> of line %d is closed by </%s>", spell(current.written), current.line, spell(end.Name))
	default:
		s.bindings.release(current.declares)
		s.open = s.open[:len(s.open)-1]
	}
}

func (s *scanner) declare(directive xml.Directive) {
	if !bytes.HasPrefix(directive, []byte("DOCTYPE")) || s.doctype != nil || len(s.open) > 1 {
		s.fail("the XML is not well formed: <!%.20s does not belong here", directive)
	} else if doctype, err := parseDoctype(string(directive)); err != nil {
		s.fail("%v", err)
	} else {
		s.doctype, s.decoder.Entity, s.feed.entities = doctype, doctype.expanded, doctype.expanded
	}
}

func (s *scanner) explain(err error) {
	s.line = s.feed.line
	current := s.open[len(s.open)-1]
	switch malformed, isMalformed := errors.AsType[*xml.SyntaxError](err); {
	case isMalformed:
		reference, isEntity := strings.CutPrefix(malformed.Msg, "invalid character entity ")
		if name := strings.Trim(reference, "&;"); isEntity && s.doctype != nil && s.doctype.unusable[name] != nil {
			s.fail("%v", s.doctype.unusable[name])
		}
		s.fail("the XML is not well formed: %.200s", malformed.Msg)
	case !errors.Is(err, io.EOF):
		s.stop(err)
	case len(s.open) > 1:
		s.fail("the XML is not well formed: the file ends inside <%s> of line %d", spell(current.written), current.line)
	}
}

func (s *scanner) fail(message string, args ...any) { s.stop(format.ErrorOn(s.line, message, args...)) }

// stop keeps an error, if it is one and the first.
func (s *scanner) stop(err error) { s.err = cmp.Or(s.err, err) }
