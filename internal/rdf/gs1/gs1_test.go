package gs1_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"pets/internal/rdf/gs1"
	"pets/internal/testkit/testenv"
)

const lot = "https://id.gs1.org/01/04012345111118/10/L7"

var spellings = map[string]string{
	"urn:epc:class:lgtin:4012345.011111.L7":                                lot,
	"HTTP://shop.example/a/01/b/gtin/4012345111118/cpv/2/lot/L%37/?17=261": lot,
	"(01)04012345111118(10)L7":                                             lot,
	"(01) 0 4012345 11111 8 (17) 261231 (10) L7":                           lot,
	"(10)L7(3103)000500(01)4012345111118":                                  lot,
	"]d201040123451111181726123110L7\x1D3103000500":                        lot,
	"(01)04012345111118(10)L7(21)a(b)/c":                                   "https://id.gs1.org/01/04012345111118/21/a%28b%29%2Fc",
	"urn:epc:id:sgtin:4012345.011111.a.b%2f":                               "https://id.gs1.org/01/04012345111118/21/a.b%2F",
	"urn:epc:tag:sgtin-96:3.4012345.011111.6":                              "https://id.gs1.org/01/04012345111118/21/6",
	"urn:epc:idpat:sgtin:4012345.011111":                                   "https://id.gs1.org/01/04012345111118",
	"urn:epc:id:sgcn:4012345.22222.007":                                    "https://id.gs1.org/255/4012345222227007",
	"(02)04012345111118(37)4(10)L7(00)340123451111111111":                  "https://id.gs1.org/00/340123451111111111",
	"https://farm.example/414/4012345000054/254/0":                         "https://id.gs1.org/414/4012345000054",
}

func TestEverySpellingHasOneLink(t *testing.T) {
	for text, want := range spellings {
		if got, err := gs1.Canonical(text); got != want || err != nil {
			t.Errorf("%q gives %q, %v; want %s", text, got, err, want)
		}
	}
}

func TestWhatIsNotValidIsExplained(t *testing.T) {
	for text, want := range map[string]string{
		"urn:epc:id:sscc:08600031303.0003":                 "17 digits together, not 15",
		"urn:epc:id:sgtin:4012345.011111":                  "3 parts",
		"urn:epc:id:sgtin:4012345.011111.":                 "serial is empty",
		"urn:epc:id:sgtin:4012345.011111.5%":               "hexadecimal",
		"urn:epc:idpat:sgtin:4012345.*.*":                  "more than one product",
		"https://id.gs1.org/01/123":                        "14 digits",
		"https://a.example/01/04012345111118/10/L/7":       "%2F",
		"https://a.example/01/04012345111118/99/x":         `"99" does not qualify`,
		"https://a.example/01/04012345111118#lid":          "fragment",
		"(01)04012345111118(10)L 7":                        "cannot hold ' '",
		"(01)04012345111118(10)A(10)B":                     "twice",
		"(01)04012345111118(10)" + strings.Repeat("x", 21): "longer than 20",
	} {
		if link, err := gs1.Canonical(text); link != "" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %q, %v; want an error with %q", text, link, err, want)
		}
	}
}

func TestOtherTextCostsNothing(t *testing.T) {
	for _, text := range []string{"", "4711", "04012345111118", "(spare)", "]", "urn:uuid:1", "urn:epc:id:imovn:9176187",
		"urn:epcglobal:cbv:bizstep:shipping", "https://news.example/2026/01/15", "https://a.example/401/denied"} {
		var err error
		allocations := testing.AllocsPerRun(10, func() { _, err = gs1.Canonical(text) })
		if !errors.Is(err, gs1.ErrNotIdentifier) || allocations > 0 {
			t.Errorf("%q gives %v, with %v allocations", text, err, allocations)
		}
	}
}

func TestProduct(t *testing.T) {
	for link, want := range map[string]string{
		lot: "https://id.gs1.org/01/04012345111118",
		"https://id.gs1.org/8006/040123451111180102/21/9": "https://id.gs1.org/8006/040123451111180102",
		"https://id.gs1.org/01/04012345111118":            "",
		"https://id.gs1.org/414/4012345000054/254/1":      "",
		"01/04012345111118/10/L7":                         "",
	} {
		if got, found := gs1.Product(link); got != want || found != (want != "") {
			t.Errorf("%s is of %q, %v; want %q", link, got, found, want)
		}
	}
}

func TestThePublishedTable(t *testing.T) {
	table, err := os.ReadFile(testenv.Samples(t, "identifiers/to-canonical.tsv"))
	rows := strings.Split(strings.Trim(string(table), "\n"), "\n")[1:]
	if err != nil || len(rows) < 70 {
		t.Fatal(len(rows), err)
	}
	for _, row := range rows {
		text, want, _ := strings.Cut(row, "\t")
		if got, err := gs1.Canonical(text); got != want || (err == nil) != (want != "") {
			t.Errorf("%q gives %q, %v; want %q", text, got, err, want)
		}
	}
}

func FuzzALinkIsItsOwnCanonicalForm(f *testing.F) {
	for text := range spellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if link, err := gs1.Canonical(text); err == nil {
			if again, err := gs1.Canonical(link); again != link {
				t.Errorf("%q gives %s, which gives %q, %v", text, link, again, err)
			}
		}
	})
}
