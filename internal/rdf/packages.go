package rdf

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/package-url/packageurl-go"
)

// Terms that tie together the purls of one package.
const (
	// OfPackage leads from a purl to its Package.Key. That is a text, so that it is as private as the purl.
	OfPackage Term = "<" + NamespaceTrace + "package>"
	// SameRelease leads from a purl to its Package.Release, and from there to each purl that has inputs.
	SameRelease Term = "<" + NamespaceTrace + "sameRelease>"
)

const releaseStart = "<urn:pets:release:"

// Package is a purl taken apart, with the case that its type does not heed folded away.
// It serves to compare names, and never replaces one.
type Package struct {
	Type, Namespace, Name, Version, Subpath string
	Qualifiers                              map[string]string
}

var (
	// caseless are the types whose names have no case. NuGet keeps it, but does not heed it.
	caseless = []string{
		"alpm", "apk", "bitbucket", "bitnami", "composer", "deb", "github", "golang", "hex",
		"luarocks", "npm", "nuget", "oci", "otp", "pub", "pypi", "vscode-extension",
	}
	// usualQualifiers are what a type means where a purl is silent.
	usualQualifiers = map[string]map[string]string{"maven": {"type": "jar"}, "gem": {"platform": "ruby"}}

	pypiSeparators = regexp.MustCompile(`[-_.]+`)
	// noVersion matches what tools write for want of one: a word, a variable, or the range that a manifest asked for.
	noVersion = regexp.MustCompile(`(?i)^(unknown|noassertion|none|null|undefined|unspecified|latest|)$|^[~=]|[*^<>|,\s\[\]()${]|\.[x+]$`)
)

// ParsePackage reads a purl.
func ParsePackage(spelling string) (Package, error) {
	purl, err := packageurl.FromString(strings.TrimSpace(spelling))
	if err != nil {
		return Package{}, err
	}
	p := Package{purl.Type, purl.Namespace, purl.Name, purl.Version, purl.Subpath, purl.Qualifiers.Map()}
	if slices.Contains(caseless, p.Type) {
		p.Namespace, p.Name = strings.ToLower(p.Namespace), strings.ToLower(p.Name)
	}
	switch p.Type {
	case "pypi":
		p.Name, p.Version = pypiSeparators.ReplaceAllString(p.Name, "-"), strings.ToLower(p.Version)
	case "nuget":
		p.Version = strings.ToLower(p.Version)
	case "golang": // tools disagree on the v
		p.Version = strings.TrimPrefix(strings.TrimPrefix(p.Version, "go"), "v")
	case "deb", "rpm": // and on where the epoch goes
		if epoch, rest, has := strings.Cut(p.Version, ":"); has {
			p.Qualifiers["epoch"], p.Version = epoch, rest
		}
	}
	return p, nil
}

// IsPurl reports whether a term is named by a purl.
func (t Term) IsPurl() bool { return strings.HasPrefix(string(t), "<pkg:") }

// IsRelease reports whether a term is that of Package.Release.
func (t Term) IsRelease() bool { return strings.HasPrefix(string(t), releaseStart) }

// Key is the same for all versions and builds of the package.
func (p Package) Key() Term {
	return Text(packageurl.NewPackageURL(p.Type, p.Namespace, p.Name, "", nil, "").ToString())
}

// Release is the same for all builds and spellings of one version.
func (p Package) Release() Term {
	digest := sha256.Sum256([]byte(p.Key().Value() + "@" + p.Version))
	return Term(fmt.Sprintf("%s%x>", releaseStart, digest[:16]))
}

// HasVersion reports whether the purl says which version it is.
func (p Package) HasVersion() bool { return !noVersion.MatchString(p.Version) }

// Qualifier returns a qualifier's value, else the usual one of the type, else "".
func (p Package) Qualifier(key string) string {
	if value, has := p.Qualifiers[key]; has {
		return value
	}
	return usualQualifiers[p.Type][key]
}

// MayBeOfSBOM reports whether a term is spelt as a purl or an SBOM's address is.
func (t Term) MayBeOfSBOM() bool {
	text := string(t)
	return t.IsPurl() || strings.HasPrefix(text, "<urn:cdx:") || strings.HasPrefix(text, "<urn:pets:sbom:") || strings.Contains(text, "SPDXRef-")
}
