package purls_test

import (
	"testing"

	"pets/internal/query/report/purls"
	"pets/internal/rdf"
)

func TestFit(t *testing.T) {
	for _, c := range []struct{ wanted, versions, recorded, want string }{
		{"npm/a", "", "npm/A@1?vcs_url=x#lib", "yes"},
		{"npm/a", "", "npm/a", "yes"},
		{"npm/a", "", "npm/%40b/a@1", "no"},
		{"npm/a@1", "", "npm/a@1.0", "no"},
		{"npm/a@1", "", "npm/a", "maybe"},
		{"npm/a@1", "", "npm/a@1.x", "maybe"},
		{"maven/g/a@1", "", "maven/g/a@%24%7Brevision%7D", "maybe"},
		{"maven/g/a", "", "maven/g/A@1", "no"},
		{"maven/g/a@1?type=pom", "", "maven/g/a@1", "no"},
		{"docker/a@latest", "", "docker/a@latest", "yes"},
		{"docker/a@latest", "", "docker/a@2", "no"},
		{"pypi/a.b@1.0", "", "pypi/A__b@1.0.0", "yes"},
		{"deb/debian/a@1~b?arch=arm64", "", "deb/debian/a@1~b?arch=amd64", "no"},
		{"deb/debian/a@1~b?arch=arm64", "", "deb/debian/a@1~b", "maybe"},
		{"rpm/fedora/a@2:1-3", "", "rpm/fedora/a@1-3?epoch=2", "yes"},
		{"golang/x.example/a@v1.0.0#b", "", "golang/x.example/a@1.0.0#b/c", "yes"},
		{"golang/x.example/a@v1.0.0#b", "", "golang/x.example/a@v1.0.0", "maybe"},
		{"golang/x.example/a@v1.0.0#b", "", "golang/x.example/a@v1.0.0#bc", "no"},

		{"npm/a", "<4.17.21", "npm/a@4.9.0", "yes"},
		{"npm/a", "<4.17.21", "npm/a@4.17.21", "no"},
		{"npm/a", "<4.17.21", "npm/a@4.17.21-rc.1", "yes"},
		{"npm/a", "<4.17.21", "npm/a", "maybe"},
		{"npm/a", "<4.17.21", "npm/a@next", "maybe"},
		{"npm/a", ">= 1, < 2 || 3.0.0", "npm/a@3.0.0", "yes"},
		{"npm/a", ">=1 <2 || ==3.0.0", "npm/a@2.5.0", "no"},
		{"npm/a", "<2, !=1.5.0", "npm/a@1.5.0", "no"},
		{"maven/g/a", ">=2.0-beta9, <2.15", "maven/g/a@2.0-rc1", "yes"},
		{"maven/g/a", ">=2.0-beta9, <2.15", "maven/g/a@2.0-beta8", "no"},
		{"maven/g/a", "<2.15", "maven/g/a@RELEASE", "maybe"},
		{"pypi/a", "<2", "pypi/a@2.0rc1", "yes"},
		{"pypi/a", "<=2", "pypi/a@2.0.post1", "no"},
		{"golang/x.example/a", "<v0.17.0", "golang/x.example/a@v0.9.1", "yes"},
		{"golang/x.example/a", ">=0.17.0", "golang/x.example/a@v0.0.0-20260101000000-0123456789ab", "maybe"},
		{"deb/debian/a", "<1.0", "deb/debian/a@1.0~rc1", "yes"},
		{"deb/debian/a", "<2.5", "deb/debian/a@1:2.4", "maybe"},
		{"deb/debian/a", "<1:2.5", "deb/debian/a@2.4?epoch=1", "yes"},
		{"generic/a", "<1.10", "generic/a@1.9", "yes"},
		{"generic/a", ">1.1.1", "generic/a@1.1.1w", "maybe"},
		{"github/b/a", "<2", "github/b/a@244fd47e07d1", "maybe"},
		{"github/b/a", "<2", "github/b/a@2440047", "maybe"},
	} {
		wanted, wantedErr := rdf.ParsePackage("pkg:" + c.wanted)
		recorded, recordedErr := rdf.ParsePackage("pkg:" + c.recorded)
		versions, err := purls.ParseRange(c.versions)
		if wantedErr != nil || recordedErr != nil || err != nil {
			t.Fatal(c, wantedErr, recordedErr, err)
		}
		got := "no"
		if fits, doubt := purls.Fit(wanted, recorded, versions); doubt != "" {
			got = "maybe"
		} else if fits {
			got = "yes"
		}
		if got != c.want {
			t.Errorf("%v: got %s", c, got)
		}
	}
}

func TestWhatIsNoRange(t *testing.T) {
	for _, text := range []string{"<", "^1.2", "~1.2", "1.x", "1.*", "[1,2)", "<1 and >0", "1.0 - 2.0", "1.0, 2.0", "<1 ||", "=>1", "old"} {
		if r, err := purls.ParseRange(text); err == nil {
			t.Errorf("%s is read as %v", text, r)
		}
	}
}
