package cyclonedx

import (
	"cmp"
	"strings"

	cdx "github.com/CycloneDX/cyclonedx-go"

	"pets/internal/ingest/sbom"
)

// part is a component or a service, taken out of the document's tree.
type part struct {
	id, parent           string // id is the bom-ref, or stands in for one
	purl, label, version string
	quantity             string
	boms                 []string // where other documents say more
	standing             standing
}

// standing is what the place of a part in the document says of it.
type standing string

const (
	subject   standing = "subject"   // the document is about it
	inventory standing = "inventory" // it is somewhere in the subject
	other     standing = "other"
)

// madeUp starts an id that is no bom-ref.
const madeUp = "~/"

func (d *document) parts() (parts []part) {
	if root := d.Metadata.Component; root != nil {
		parts = appendComponents(parts, []cdx.Component{*root}, "", subject)
	}
	parts = appendComponents(parts, d.Components, "", inventory)
	return appendServices(parts, d.Services, "")
}

func appendComponents(parts []part, components []cdx.Component, parent string, as standing) []part {
	for _, c := range components {
		p := newPart(c.BOMRef, parent, c.Group, c.Name, c.Version, c.PackageURL)
		p.boms, p.standing = bomsAmong(items(c.ExternalReferences)), as
		if as == inventory && strings.TrimSpace(string(c.Scope)) == string(cdx.ScopeExcluded) {
			p.standing = other
		}
		for _, property := range items(c.Properties) {
			if property.Name == "cdx:device:quantity" {
				p.quantity = strings.TrimSpace(property.Value)
			}
		}
		parts = appendComponents(append(parts, p), items(c.Components), p.id, other)
	}
	return parts
}

func appendServices(parts []part, services []cdx.Service, parent string) []part {
	for _, s := range services {
		p := newPart(s.BOMRef, parent, s.Group, s.Name, s.Version, "")
		p.boms = bomsAmong(items(s.ExternalReferences))
		parts = appendServices(append(parts, p), items(s.Services), p.id)
	}
	return parts
}

func newPart(ref, parent, group, name, version, purl string) part {
	trim := strings.TrimSpace
	p := part{parent: parent, purl: trim(purl), label: trim(name), version: trim(version), standing: other}
	if group = trim(group); group != "" {
		p.label = group + "/" + p.label
	}
	p.id = cmp.Or(trim(ref), madeUp+sbom.Digest(parent, p.label, p.version, p.purl))
	return p
}

func bomsAmong(references []cdx.ExternalReference) (urls []string) {
	for _, reference := range references {
		if reference.Type == cdx.ERTypeBOM {
			urls = append(urls, strings.TrimSpace(reference.URL))
		}
	}
	return urls
}

// listing is one entry of the dependency graph.
type listing struct {
	ref       string
	dependsOn []string
}

func appendListings(listings []listing, dependencies []dependency) []listing {
	for _, d := range dependencies {
		entry := listing{ref: d.Ref, dependsOn: d.DependsOn}
		var deeper []dependency
		for _, nested := range d.Nested {
			entry.dependsOn = append(entry.dependsOn, nested.Ref)
			if len(nested.Nested) > 0 {
				deeper = append(deeper, nested)
			}
		}
		listings = appendListings(append(listings, entry), deeper)
	}
	return listings
}

func items[T any](list *[]T) []T {
	if list == nil {
		return nil
	}
	return *list
}
