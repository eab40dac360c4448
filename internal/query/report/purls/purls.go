// Package purls decides which recorded purls a purl with fewer parts stands for.
package purls

import (
	"maps"
	"slices"

	"github.com/git-pkgs/vers"

	"pets/internal/rdf"
)

// hints are qualifiers that tools spell as they like, so that two values may mean one build.
var hints = []string{"distro", "distro_name", "upstream", "tag", "package-id", "repository_url", "download_url", "vcs_url"}

// Fit reports whether a recorded purl may be what is wanted. If that is not sure, doubt says why.
func Fit(wanted, recorded rdf.Package, versions Range) (fits bool, doubt string) {
	if wanted.Key() != recorded.Key() {
		return false, ""
	}
	switch isNamed := wanted.Version != "" && isSameVersion(wanted, recorded); {
	case recorded.HasVersion() && wanted.Version != "" && !isNamed:
		return false, ""
	case !recorded.HasVersion() && (wanted.Version != "" && !isNamed || versions != nil):
		doubt = "version is not recorded"
	case versions != nil:
		has, sure := versions.has(recorded)
		if !sure {
			doubt = "version cannot be compared"
		} else if !has {
			return false, ""
		}
	}
	for _, key := range slices.Sorted(maps.Keys(wanted.Qualifiers)) {
		switch value := recorded.Qualifier(key); {
		case value == wanted.Qualifiers[key]:
		case value != "" && !slices.Contains(hints, key):
			return false, ""
		case doubt == "" && value == "":
			doubt = key + " is not recorded"
		case doubt == "":
			doubt = key + " is given otherwise"
		}
	}
	switch {
	case wanted.Subpath == "" || wanted.Subpath == recorded.Subpath:
	case recorded.Subpath != "" && !isWithin(wanted.Subpath, recorded.Subpath) && !isWithin(recorded.Subpath, wanted.Subpath):
		return false, ""
	case doubt == "" && !isWithin(recorded.Subpath, wanted.Subpath):
		doubt = "subpath is not recorded"
	}
	return true, doubt
}

func isWithin(path, folder string) bool {
	return len(path) > len(folder) && path[:len(folder)+1] == folder+"/"
}

// isSameVersion knows the types in which 1.0 is 1.0.0.
func isSameVersion(a, b rdf.Package) bool {
	pads := a.Type == "pypi" || a.Type == "nuget"
	return a.Version == b.Version ||
		pads && isOrdered(a.Type, a.Version) && isOrdered(a.Type, b.Version) && vers.CompareWithScheme(a.Version, b.Version, a.Type) == 0
}
