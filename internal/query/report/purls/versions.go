package purls

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/git-pkgs/vers"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// Range is some versions: those that meet all the bounds of any one of its parts.
//
// Its syntax is one for all types, and only the order of versions is the type's. An installer's
// own ranges leave out pre-releases, and read a bare 1.2 in ways that a recall cannot risk.
type Range [][]bound

type bound struct{ operator, version string }

var firstBound = regexp.MustCompile(`^(<=|>=|==|!=|<|>|=)?\s*(v?\d[\w.:+~!-]*)(?:\s*,\s*|\s+|$)`)

// ParseRange reads a text such as ">=2.0, <2.15 || =3.0". No text gives no range.
func ParseRange(text string) (r Range, err error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	for part := range strings.SplitSeq(text, "||") {
		var bounds []bound
		for part = strings.TrimSpace(part); part != "" || bounds == nil; {
			found := firstBound.FindStringSubmatch(part)
			if found == nil || strings.HasSuffix(strings.ToLower(found[2]), ".x") {
				return nil, fmt.Errorf("versions must be bounds such as '<4.17.21' or '>=2.0, <2.15 || =3.0', and %.40q is none", part)
			}
			bounds, part = append(bounds, bound{cmp.Or(strings.Replace(found[1], "==", "=", 1), "="), found[2]}), part[len(found[0]):]
		}
		if len(bounds) > 1 && slices.ContainsFunc(bounds, func(b bound) bool { return b.operator == "=" }) {
			return nil, fmt.Errorf("no version meets all of %.80q: part the choices with ||", text)
		}
		r = append(r, bounds)
	}
	return r, nil
}

// has is not sure if the answer turns on a comparison that cannot be made.
func (r Range) has(p rdf.Package) (has, sure bool) {
	sure = true
	for _, bounds := range r {
		may, must := true, true
		for _, b := range bounds {
			met, known := b.isMetBy(p)
			may, must = may && (met || !known), must && met && known
		}
		if must {
			return true, true
		}
		sure = sure && !may
	}
	return false, sure
}

func (b bound) isMetBy(p rdf.Package) (met, known bool) {
	version, limit := strings.TrimPrefix(p.Version, "v"), strings.TrimPrefix(b.version, "v")
	if epoch := p.Qualifiers["epoch"]; epoch != "" {
		version = epoch + ":" + version
	}
	if !isOrdered(p.Type, version) || !isOrdered(p.Type, limit) {
		return evaltree.Holds(b.operator, 0), version == limit
	}
	meets := func(version string) bool {
		return evaltree.Holds(b.operator, vers.CompareWithScheme(version, limit, p.Type))
	}
	// A bound without an epoch may be that of the upstream project.
	if _, upstream, hasEpoch := strings.Cut(version, ":"); hasEpoch && !strings.Contains(limit, ":") {
		return meets(version), meets(version) == meets(upstream)
	}
	return meets(version), true
}

var (
	orderedTypes = []string{"alpm", "apk", "cargo", "composer", "conan", "deb", "gem", "golang", "hex", "maven", "npm", "nuget", "pub", "pypi", "rpm"}
	onlyNumbers  = regexp.MustCompile(`^\d+(\.\d+)*$`)
	noNumber     = regexp.MustCompile(`^(\D|[0-9a-f]{7,}$|0\.0\.0-)`) // a branch, a commit, or Go's name for one
)

func isOrdered(purlType, version string) bool {
	if !slices.Contains(orderedTypes, purlType) {
		return onlyNumbers.MatchString(version) && !noNumber.MatchString(version)
	}
	return onlyNumbers.MatchString(version) || !noNumber.MatchString(version) && vers.ValidWithScheme(version, purlType)
}
