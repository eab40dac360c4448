package epcis

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"pets/internal/ingest/format"
)

// jsonTrees reads JSON values as nodes, whose names are still the keys as written.
type jsonTrees struct {
	decoder *jsontext.Decoder
	meter   *meter
	lines   *lineCounter
}

func newJSONTrees(text *meter) jsonTrees {
	lines := &lineCounter{}
	return jsonTrees{decoder: jsontext.NewDecoder(io.TeeReader(text, &lines.unread)), meter: text, lines: lines}
}

func (t jsonTrees) line() int { return t.lines.lineAt(t.decoder.InputOffset()) }

func (t jsonTrees) token() (jsontext.Token, error) {
	token, err := t.decoder.ReadToken()
	if err == nil && token.Kind() != '}' && token.Kind() != ']' {
		err = t.meter.countValue(t.decoder.StackDepth())
	}
	if malformed, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		line := t.lines.lineAt(malformed.ByteOffset)
		if errors.Is(err, jsontext.ErrDuplicateName) {
			return token, format.ErrorOn(line, "the JSON is not well formed: duplicate key %.100q in one object", malformed.JSONPointer.LastToken())
		}
		return token, format.ErrorOn(line, "the JSON is not well formed: %v", malformed.Err)
	} else if err != nil && !errors.Is(err, io.EOF) {
		return token, format.ErrorOn(t.line(), "%v", err)
	}
	return token, err
}

// each calls read for each item of an open array, and closes it.
func (t jsonTrees) each(read func() error) error {
	for kind := t.decoder.PeekKind(); kind != ']' && kind != '}'; kind = t.decoder.PeekKind() {
		if err := read(); err != nil {
			return err
		}
	}
	_, err := t.token()
	return err
}

// eachMember calls read before each value of an open object, and closes it.
func (t jsonTrees) eachMember(read func(key string) error) error {
	return t.each(func() error {
		key, err := t.token()
		if err != nil {
			return err
		}
		return read(key.String())
	})
}

// addTo reads a value into a parent.
func (t jsonTrees) addTo(parent *node, key string) error {
	token, err := t.token()
	if err != nil {
		return err
	}
	n := &node{name: name{local: key}, line: t.line()}
	switch token.Kind() {
	case 'n':
		return nil
	case '[':
		return t.each(func() error { return t.addTo(parent, key) })
	case '{':
		err = t.eachMember(func(key string) error { return t.addTo(n, key) })
	default:
		n.text = strings.TrimSpace(token.String())
	}
	parent.children = append(parent.children, n)
	return err
}

// lineCounter turns offsets, which must not go back, into lines.
type lineCounter struct {
	unread bytes.Buffer
	offset int64
	breaks int
}

func (c *lineCounter) lineAt(offset int64) int {
	passed := c.unread.Next(int(max(0, offset-c.offset)))
	c.offset += int64(len(passed))
	c.breaks += bytes.Count(passed, []byte{'\n'})
	return c.breaks + 1
}
