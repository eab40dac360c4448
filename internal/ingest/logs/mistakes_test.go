package logs_test

import (
	"strings"
	"testing"
)

func shipmentsWith(top, delimiter string, datesAndQuantities ...string) files {
	text := strings.ReplaceAll(headers["out"], ",", delimiter)
	for i := 0; i < len(datesAndQuantities); i += 2 {
		text += strings.Join([]string{`"` + datesAndQuantities[i] + `"`, "D1", "Bun", "B1", `"` + datesAndQuantities[i+1] + `"`, "Deli\n"}, delimiter)
	}
	return files{"logs.yaml": top + "\n" + settings, "out.csv": text}
}

func TestDatesAndNumbers(t *testing.T) {
	for _, c := range [][5]string{
		{"dates: mdy", ",", "11/5/26", "1,200.50", "shipping 05Z Bun:B1 1200.5 Deli"},
		{"dates: dmy\ndecimal: ','", ";", "05.11.2026", "1.200", "shipping 05Z Bun:B1 1200 Deli"},
		{"decimal: .", ";", "20261105", "1,200", "shipping 05Z Bun:B1 1200 Deli"},
		{"", ",", "25/11/2026", "1.200", "shipping 25Z Bun:B1 1.2 Deli"},
		{"", ";", "5-NOV-26", "1 200,5 KG.", "shipping 05Z Bun:B1 1200.5 kg Deli"},
		{"zone: Asia/Tokyo", ",", "2026-11-05 00:00:00", "12,34,567", "shipping 05+09:00 Bun:B1 1234567 Deli"},
		{"zone: America/Los_Angeles", ",", "11/25/2026 2:30 PM", "(3)", "return 25T14:30:00-08:00 Bun:B1 3 Deli"},
		{"zone: -5\nsigned: true", ",", "2026-11-05T14:30:00+01:00", "3.5-", "shipping 05T14:30:00+01:00 Bun:B1 3.5 Deli"},
	} {
		same(t, strings.Join(c[:4], " "), load(t, shipmentsWith(c[0], c[1], c[2], c[3])).events(), c[4])
	}
}

func TestAMistakeHasItsFileAndLine(t *testing.T) {
	const day = "2026-11-05"
	changed := func(old, text string) files {
		return files{"logs.yaml": strings.Replace(settings, old, text, 1), "out.csv": headers["out"]}
	}
	for want, contents := range map[string]files{
		"out.csv:2: the date 05/11/2026 may have the month or the day first":   shipmentsWith("", ",", "05/11/2026", "1"),
		`out.csv:3: "25/11/2026" is no date in the order mdy`:                  shipmentsWith("", ",", "11/25/2026", "1", "25/11/2026", "1"),
		"out.csv:2: 46331 is a spreadsheet's count of days":                    shipmentsWith("", ",", "46331", "1"),
		"out.csv:2: the quantity 1,200 may have decimals or thousands":         shipmentsWith("", ",", day, "1,200"),
		"out.csv:2: the quantity 1.200 may have decimals or thousands":         shipmentsWith("", ";", day, "1.200"),
		"out.csv:2: the quantity 2.5 is no number whose decimal mark is ','":   shipmentsWith("decimal: ','", ";", day, "2.5"),
		`out.csv:2: the quantity "3 x 4" is not a number`:                      shipmentsWith("", ",", day, "3 x 4"),
		"out.csv:1: more comes back in this log than goes out":                 shipmentsWith("", ",", day, "-1", day, "-2", day, "-3", day, "-4"),
		"out.csv:2: 7.35005E+12 looks like a long code":                        tables("out", "05,D1,Bun,7.35005E+12,1,Deli"),
		"out.csv:2: the lot 4,711 may be one number or a list":                 tables("out", `05,D1,Bun,"4,711",1,Deli`),
		"out.csv:2: this row has 7 cells":                                      tables("out", "05,D1,Bun,B1,2,5,Deli"),
		"out.csv:2: this row names no product and no lot":                      tables("out", "05,D1,,,1,Deli"),
		`moves.csv:3: the type "lost" is not among`:                            tables("moves", "05,scrapped,,Bun,B1,1,,; 05,lost,,Bun,B1,1,,"),
		`out.csv:1: no column is headed "Client", as logs.yaml:7 expects`:      changed("qty, party: party}}\n  - {files: poured", "qty, party: Client}}\n  - {files: poured"),
		"out.csv:1: this row is taken for the header":                          {"logs.yaml": "logs: {files: out.csv, kind: shipments, columns: {date: 1, lot: 2}}", "out.csv": day + ",B1\n"},
		"sold.csv:1: this table looks like a log":                              {"sold.csv": "Date,Customer,Item,Lot,Qty\n"},
		`logs.yaml:3: "vessel" is no key`:                                      changed("vessels", "vessel"),
		`logs.yaml:2: "https://h.example" is no namespace`:                     changed("example/", "example"),
		`logs.yaml:1: "Mars/Olympus" is no zone`:                               changed("firm: H", "zone: Mars/Olympus"),
		`logs.yaml:2: "firm" is given twice`:                                   changed("base: https://h.example/", "firm: G"),
		`logs.yaml:5: receipts have no role "customer"`:                        changed("party: party", "customer: party"),
		"logs.yaml:8: the columns of transfers need one of the roles to":       changed("to: to, ", ""),
		`logs.yaml:9: say what the type "9" means`:                             changed("kind: movements", "kind: movements, types: {9: '?'}"),
		`out.csv:1: the logs of "G" and of "H" would share the namespace http`: {"logs.yaml": strings.Replace(settings, "files: in*", "firm: G, files: in*", 1), "in.csv": headers["in"], "out.csv": headers["out"]},
	} {
		g := &graph{}
		if err := g.add(t, contents); err == nil || !strings.Contains(err.Error(), want) || len(g.triples) > 0 {
			t.Errorf("got %v and %d triples\nwant %s", err, len(g.triples), want)
		}
	}
}
