package format

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// CodePage returns the encoding that has a name on the web or with IANA.
func CodePage(name string) (encoding.Encoding, error) {
	if page, err := htmlindex.Get(name); err == nil {
		return page, nil
	}
	if page, _ := ianaindex.IANA.Encoding(name); page != nil {
		return page, nil
	}
	return nil, fmt.Errorf("%.40q is not an encoding such as windows-1251, cp850, shift_jis, gbk, big5 or euc-kr", name)
}

// NewXMLDecoder returns a decoder that heeds the declared encoding.
func NewXMLDecoder(text io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(text)
	decoder.CharsetReader = decodeCharset
	return decoder
}

func decodeCharset(label string, r io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(label), "utf") {
		return r, nil // the picker has made it UTF-8
	}
	charset, err := CodePage(label)
	if err != nil {
		return nil, errors.New("unknown encoding: save the file as UTF-8")
	}
	return charset.NewDecoder().Reader(r), nil
}

// XMLError gives a decoder's syntax error its line, and leaves others as they are.
func XMLError(err error) error {
	if malformed, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return ErrorOn(malformed.Line, "the XML is not well formed: %s", malformed.Msg)
	}
	return err
}

// XMLErrorAt gives any error a line: its own, or else the one that the decoder has reached.
func XMLErrorAt(decoder *xml.Decoder, err error) error {
	if _, malformed := errors.AsType[*xml.SyntaxError](err); malformed || err == nil {
		return XMLError(err)
	}
	line, _ := decoder.InputPos()
	return ErrorOn(line, "%v", err)
}
