package epcis

import (
	"errors"
	"io"
	"slices"
	"strings"

	"pets/internal/ingest/format"
)

// maxHeldValues bounds the records that wait for a "@context" further down.
const maxHeldValues = 500_000

// wrappers are the members, in lower case, that lead from a document to its records.
var wrappers = []string{"epcisheader", "epcisbody", "queryresults", "resultsbody", "epcismasterdata", "vocabularylist"}

type jsonReader struct {
	jsonTrees
	document *document
	context  *context

	// Members come in any order, so records are held until the context is known.
	streaming  bool
	held       []func() error
	heldValues int
}

func readJSON(text *meter, d *document) error {
	r := &jsonReader{jsonTrees: newJSONTrees(text), document: d, context: newContext(d)}
	for r.decoder.PeekKind() != 0 {
		if err := r.findRecords(true); err != nil {
			return err
		}
	}
	if _, err := r.token(); !errors.Is(err, io.EOF) {
		return err
	}
	return r.release()
}

// findRecords reads a value that leads to records. An outermost object may be an event itself.
func (r *jsonReader) findRecords(outermost bool) error {
	token, err := r.token()
	switch {
	case err != nil:
		return err
	case token.Kind() == '[':
		return r.each(func() error { return r.findRecords(outermost) })
	case token.Kind() != '{':
		return nil
	}
	rest := &node{line: r.line()}
	if err := r.eachMember(func(key string) error { return r.member(rest, key, outermost) }); err != nil {
		return err
	}
	if outermost && rest.child("eventTime") != nil || isEvent(rest.textOf("type")) {
		return r.take(rest, r.takeEvent)
	}
	if stray := eventIn(rest); stray != nil {
		return format.ErrorOn(stray.line, `this event is not in an "eventList" of the "epcisBody"`)
	}
	return nil
}

func (r *jsonReader) member(rest *node, key string, outermost bool) error {
	switch lower := strings.ToLower(key); {
	case lower == "eventlist", lower == "event":
		return r.records(r.takeEvent)
	case lower == "vocabularyelementlist":
		return r.records(r.document.takeElement)
	case slices.Contains(wrappers, lower), lower == "extension" && !outermost:
		return r.findRecords(false)
	case key != "@context" && !strings.HasSuffix(key, ":ignoreFields"):
		return r.addTo(rest, key)
	}
	values := &node{}
	if err := r.addTo(values, key); err != nil {
		return err
	}
	if key != "@context" {
		return r.whenReady(func() error { return r.ignoreFields(values) })
	}
	if err := r.context.declareForAll(values.children); err != nil {
		return err
	}
	return r.release()
}

func (r *jsonReader) ignoreFields(list *node) error {
	for _, field := range list.children {
		r.document.unhashed[r.context.nameOf(field.text, field)] = true
	}
	return nil
}

func eventIn(n *node) *node {
	if n.child("eventTime") != nil {
		return n
	}
	for _, child := range n.children {
		if event := eventIn(child); event != nil && !strings.Contains(child.local, ":") {
			return event
		}
	}
	return nil
}

// records reads an array of them, or a single one.
func (r *jsonReader) records(take func(*node) error) error {
	if r.decoder.PeekKind() == '[' {
		if _, err := r.token(); err != nil {
			return err
		}
		return r.each(func() error { return r.records(take) })
	}
	list := &node{}
	if err := r.addTo(list, ""); err != nil || len(list.children) == 0 {
		return err
	}
	return r.take(list.children[0], take)
}

func (r *jsonReader) take(record *node, take func(*node) error) error {
	defer r.meter.nextRecord()
	return r.whenReady(func() error {
		defer r.document.namespaces.scope()()
		if err := r.context.resolve(record); err != nil {
			return r.document.passOver(err)
		}
		return take(record)
	})
}

// takeEvent makes the type the name of the node, as it is in XML.
func (r *jsonReader) takeEvent(event *node) error {
	if kind := event.child("type"); kind != nil {
		event.name = r.context.nameOf(kind.text, kind)
		event.children = slices.DeleteFunc(event.children, func(n *node) bool { return n == kind })
	}
	if id := event.child("id"); id != nil && event.child("eventID") == nil {
		id.local = "eventID" // to JSON-LD they are one key
	}
	return r.document.takeEvent(event)
}

func (r *jsonReader) whenReady(step func() error) error {
	r.held = append(r.held, step)
	r.heldValues += r.meter.values + r.meter.bytes/100
	if r.streaming || r.heldValues > maxHeldValues {
		return r.release()
	}
	return nil
}

func (r *jsonReader) release() error {
	held := r.held
	r.streaming, r.held = true, nil
	for _, step := range held {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}
