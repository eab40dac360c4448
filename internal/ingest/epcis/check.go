package epcis

import (
	"slices"
	"time"
)

// singleFields may be given once: a second would be left out of the trace.
var singleFields = []string{"eventID", "eventTime", "action", "parentID", "transformationID"}

// check refuses an event that cannot be traced as it is, and warns of fields that give no links.
func (d *document) check(event *node) {
	roles := eventRoles[event.local]
	switch {
	case event.local == "":
		d.fail(event, "it has no type")
	case event.space != "":
		d.warn(event, "the type %.100s is an extension, so its events link nothing", event.qualified())
		return
	case roles == nil:
		d.fail(event, "%.40q is no type of event, such as ObjectEvent", event.local)
	}
	for _, name := range singleFields {
		first := event.child(name)
		if slices.ContainsFunc(event.children, func(n *node) bool { return n.is(name) && n.text != first.text }) {
			d.fail(first, "it has more than one %s", name)
		}
	}
	for _, n := range event.children {
		switch f := fieldOf(n.name, eventFields); {
		case f == nil && n.space == "" && !n.isEmpty() && lotNumbersIn([]*node{n}) == nil:
			d.warn(n, "%.40s is no field of the standard and has no prefix; it is kept under epcis:, and links nothing", n.local)
		case f != nil && f.role != roleNone && !slices.Contains(roles, f.role):
			d.fail(n, "the type %s has no %s", event.local, f.name)
		}
	}
	d.checkAction(event)
}

func (d *document) checkAction(event *node) {
	if event.is("TransformationEvent") || event.is("QuantityEvent") {
		return
	}
	switch action := event.child("action"); {
	case action == nil:
		d.fail(event, "it has no action")
	case action.text != "ADD" && action.text != "OBSERVE" && action.text != "DELETE":
		d.fail(action, "its action is %.40q, not ADD, OBSERVE or DELETE", action.text)
	case action.text != "OBSERVE" && slices.Contains(eventRoles[event.local], roleChild) && event.child("parentID") == nil:
		d.fail(event, "it has no parentID")
	}
}

// localize puts the event's time into the zone of its place, however the file gives it.
func (d *document) localize(event *node) {
	at := event.child("eventTime")
	if at == nil {
		d.fail(event, "it has no eventTime")
		return
	}
	local, err := time.Parse("Z07:00", event.textOf("eventTimeZoneOffset"))
	_, offset := local.Zone()
	zone := time.FixedZone("", offset)
	switch moment, hasZone, _ := parseTime(at.text, zone); {
	case err == nil:
		at.text = moment.In(zone).Format(time.RFC3339Nano)
	case !hasZone:
		d.fail(at, "its eventTime has no zone, and it has no eventTimeZoneOffset such as +01:00")
	}
}
