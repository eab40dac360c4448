package gs1_test

import (
	"errors"
	"os"
	"slices"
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
	"URN:EPC:CLASS:LGTIN:4012345.011111.L7":                                lot,
	"https://id.gs1.org/01/04012345111118?17=261231&10=L7":                 lot,
	"https://shop.example/01/04012345111118/10/L7?10=L8":                   lot,
	"https://shop.example/03/04012345111118?lot=L%37":                      lot,
	"(02)04012345111118(37)4(10)L7":                                        lot,
	"(03)04012345111118(10)L7(17)31.12.2026":                               lot,
	"]C102040123451111183712\x1D10L7":                                      lot,
	"(01)04012345111118(10)L7(2025)":                                       lot + "%282025%29",
	"(01)04012345111118(10)L7(21)(17)261231":                               lot + "%2821%29",
	"(01)04012345111118(10)L7(12)B":                                        lot + "%2812%29B",
	"(01)04012345111118(10)L7(5000)1":                                      lot + "%285000%291",
	"https://shop.example/01/04012345111118/10/L7?21=9":                    "https://id.gs1.org/01/04012345111118/21/9",
	"(415)4012345000054(8020)INV7":                                         "https://id.gs1.org/415/4012345000054/8020/INV7",
	"https://bank.example/415/4012345000054":                               "https://id.gs1.org/415/4012345000054",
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

func TestAFirmsOwnIRIIsNoGTIN(t *testing.T) {
	for _, text := range []string{
		"https://mill.example/line/01/20260301", "https://mill.example/01/4012345111119", "https://mill.example/01/04012345111119/10/L7",
		"https://mill.example/site/414/4012345000055", "https://mill.example/2026/02/12345670",
		"https://mill.example/line/01/20260309", "https://mill.example/line/01/20260301080000", // whose check digits are right
	} {
		if link, err := gs1.Canonical(text); !errors.Is(err, gs1.ErrNotIdentifier) {
			t.Errorf("%q gives %q, %v", text, link, err)
		}
	}
}

func TestWhatASpellingSaysBesides(t *testing.T) {
	const serial, wrong = "https://id.gs1.org/01/04012345111118/21/9", "https://id.gs1.org/01/04012345111119/10/L7"
	for text, want := range map[string]gs1.Name{
		lot:                             {Link: lot},
		lot + "/21/9":                   {Link: serial, Lot: lot},
		serial + "?10=L7":               {Link: serial, Lot: lot},
		"(01)04012345111118(21)9(10)L7": {Link: serial, Lot: lot},
		wrong:                           {Link: wrong, Mended: lot},
		"https://shop.example/01/4012345111119/10/L7": {Mended: lot},
	} {
		if got, _ := gs1.Parse(text); got != want {
			t.Errorf("%q gives %+v, want %+v", text, got, want)
		}
	}
	if twins := gs1.NearTwins(wrong); len(twins) != 9 || !slices.Contains(twins, lot) || slices.Contains(twins, wrong) {
		t.Errorf("the twins are %v", twins)
	}
}

func TestFrozenLinksAreThoseOfStoredData(t *testing.T) {
	for text, want := range map[string]string{
		"https://id.gs1.org/01/04012345111118?10=L7": "https://id.gs1.org/01/04012345111118",
		"https://mill.example/line/01/20260301":      "https://id.gs1.org/01/00000020260301",
		"(01)04012345111118(10)L7(2025)":             lot,
		"(02)04012345111118(10)L7":                   "",
		"(415)4012345000054":                         "",
		"URN:EPC:CLASS:LGTIN:4012345.011111.L7":      "",
	} {
		if got, _ := gs1.Frozen(text); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func pathsOf(names []gs1.Name) string {
	var paths []string
	for _, name := range names {
		paths = append(paths, strings.TrimPrefix(name.Link, "https://id.gs1.org"))
	}
	return strings.Join(paths, " ")
}

func TestReadingsOfAScan(t *testing.T) {
	const ofLot, pallet = "/01/04012345111118/10/L7", "/00/340123451111111111"
	for scan, want := range map[string]string{
		"4012345111118":                        "/01/04012345111118 /414/4012345111118 /417/4012345111118",
		"]E04012345111118":                     "/01/04012345111118",
		"]E3401234511111851299":                "/01/04012345111118",
		"]I104012345111118":                    "/01/04012345111118",
		"0 36000 29145 2":                      "/01/00036000291452",
		"04252614":                             "/01/00000004252614 /01/00042100005264",
		"010401234511111810L7":                 ofLot,
		"\x1D010401234511111810L7\x1D17261231": ofLot,
		"]d110L7<GS>0104012345111118":          ofLot,
		"00340123451111111111":                 pallet,
		"340123451111111111":                   pallet,
		"L7":                                   "",
		"0104012345111118-7":                   "",
	} {
		if got := pathsOf(gs1.Readings(scan)); got != want {
			t.Errorf("%q gives %q, want %q", scan, got, want)
		}
	}
	if got := pathsOf(gs1.ReadingsWithLostSeparator("010401234511111810L717261231")); !slices.Contains(strings.Fields(got), ofLot) {
		t.Errorf("with no separator: %s", got)
	}
}

func TestProduct(t *testing.T) {
	for link, want := range map[string]string{
		lot: "https://id.gs1.org/01/04012345111118",
		"https://id.gs1.org/8006/040123451111180102/21/9": "https://id.gs1.org/8006/040123451111180102",
		"https://id.gs1.org/01/04012345111118":            "",
		"https://id.gs1.org/414/4012345000054/254/1":      "",
		"https://id.gs1.org/8003/0401234500022177":        "https://id.gs1.org/8003/04012345000221",
		"https://id.gs1.org/8003/04012345000221":          "",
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
