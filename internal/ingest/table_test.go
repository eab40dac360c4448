package ingest_test

import (
	"strings"
	"testing"
)

func TestTablesAsPeopleLayThemOut(t *testing.T) {
	for how, content := range map[string]string{
		"semicolons":          "subject;predicate;object\nCrème;from;Malmö, Sweden\nCrème;kg;2,5\n",
		"Excel's sep line":    "sep=;\nsubject;predicate;object\nCrème;from;Malmö, Sweden\nCrème;kg;2,5\n",
		"title, empty rows":   "\nParts, March,\n,,\n" + header + "\nCrème,from,\"Malmö, Sweden\"\n,,\nCrème,kg,2.5\n,,\n",
		"case and order":      " OBJECT , Subject,predicate\n \"Malmö, Sweden\" ,Crème,from\n2.5\u00A0,Crème,kg\n",
		"all quoted":          `"s","p","o"` + "\n" + `"Crème","from","Malmö, Sweden"` + "\n" + `"Crème","kg","2.5"`,
		"other columns":       ",s,note,p,o,\n1,Crème,new,from,\"Malmö, Sweden\",\n2,Crème,,kg,2.5,\n",
		"header again":        header + "Crème,from,\"Malmö, Sweden\"\n# the second file\n" + header + "Crème,kg,2.5\n",
		"no header":           "Crème,:from,\"Malmö, Sweden\"\nCrème,kg,2.5\n",
		"no header, tabs":     "Crème\t:from\tMalmö, Sweden\nCrème\tkg\t2.5\n",
		"prefix in one cell":  "@prefix f: <" + base + "> .\nf:Crème,f:from,\"Malmö, Sweden\"\nf:Crème,f:kg,2.5\n",
		"prefix in three":     header + "@prefix,f:," + base + "\nf:Crème,f:from,\"Malmö, Sweden\"\nf:Crème,f:kg,2.5\n",
		"datatype in columns": "s,p,o,datatype\nCrème,from,\"Malmö, Sweden\"\nCrème,kg,2.5,xsd:decimal\n",
	} {
		if got := read("a.csv", content); got != facts {
			t.Errorf("%s: %s", how, got)
		}
	}
}

func TestWhatAnObjectCellMeans(t *testing.T) {
	for cell, want := range map[string]string{
		"Steel": ":Steel", "B-2024.7": ":B-2024.7", "12E3": ":12E3", ":00123": ":00123", "<Steel>": ":Steel",
		"minecraft:Oak Log": "minecraft:Oak_Log", "https://a.example/b?c": "<https://a.example/b?c>", "urn:gtin:7": "<urn:gtin:7>",

		"42": `"42"^^xsd:integer`, "−7": `"-7"^^xsd:integer`, "１２": `"12"^^xsd:integer`, "1,234,567": `"1234567"^^xsd:integer`,
		"0.5": `"0.5"^^xsd:decimal`, "12,5": `"12.5"^^xsd:decimal`, "0,125": `"0.125"^^xsd:decimal`, "1.250": `"1.250"^^xsd:decimal`,
		"1,234.5": `"1234.5"^^xsd:decimal`, "1.234,5": `"1234.5"^^xsd:decimal`, "1 234,5": `"1234.5"^^xsd:decimal`,
		"6.02E+23": `"6.02E+23"^^xsd:double`, "TRUE": `"true"^^xsd:boolean`,

		"2024-02-01": `"2024-02-01"^^xsd:date`, "2024/2/1": `"2024-02-01"^^xsd:date`, "1 Feb 2024": `"2024-02-01"^^xsd:date`,
		"Feb 1, 2024": `"2024-02-01"^^xsd:date`, "25.12.2024": `"2024-12-25"^^xsd:date`, "12/25/2024": `"2024-12-25"^^xsd:date`,
		"2024-02-01 9:30": `"2024-02-01T09:30:00"^^xsd:dateTime`, "2024-02-01T09:30:05Z": `"2024-02-01T09:30:05Z"^^xsd:dateTime`,

		"00123": `"00123"`, "+46701234567": `"+46701234567"`, "123 456": `"123 456"`, "1.2.3": `"1.2.3"`, "12:30": `"12:30"`,
		"10.100.100.100": `"10.100.100.100"`, "Note: keep dry": `"Note: keep dry"`, `5" nail`: `"5\" nail"`, "<5 mg": `"<5 mg"`,
		"a@b.example": `"a@b.example"`, "=1+1": `"=1+1"`, "two\nlines": `"two\nlines"`,
		`"Steel"`: `"Steel"`, `""`: `""`, `"stål"@SV`: `"stål"@sv`, `"07"^^xsd:int`: `"07"^^xsd:int`,
	} {
		if got := read("a.csv", header+`A,p,"`+strings.ReplaceAll(cell, `"`, `""`)+`"`); got != ":A :p "+want {
			t.Errorf("%s: got %s, want %s", cell, got, want)
		}
	}
}

func TestCellsInContext(t *testing.T) {
	for rows, want := range map[string]string{
		"Server_b,nodeOntology:hasIP,127.0.0.1:8081":      `:Server_b nodeOntology:hasIP "127.0.0.1:8081"`,
		"Server_b,nodeOntology:hasIP,localhost:8081":      `:Server_b nodeOntology:hasIP "localhost:8081"`,
		"Server_b,nodeOntology:hasIP,https://b.example":   `:Server_b nodeOntology:hasIP "https://b.example"`,
		"A,rdfs:label,Steel":                              `:A rdfs:label "Steel"`,
		"A,a,Raw material":                                `:A rdf:type :Raw_material`,
		"A,made of,Oak plank\nOak plank,name,Oak plank":   `:A :made_of :Oak_plank | :Oak_plank :name "Oak plank"`,
		"A,lot,00123\n00123,kg,5":                         `:00123 :kg "5"^^xsd:integer | :A :lot :00123`,
		`5" nail,p,"spik"@sv`:                             `<` + base + `5%22_nail> :p "spik"@sv`,
		"s,p,o":                                           `:s :p :o`,
		"prefix,p,o":                                      `:prefix :p :o`,
		"@prefix xsd: <http://ex.example/> .\nxsd:A,p,:B": `ex:A :p :B`,
	} {
		if got := read("a.csv", header+rows); got != want {
			t.Errorf("%s\n got %s\nwant %s", rows, got, want)
		}
	}
}

func TestAmbiguousTablesAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		header + "A,p,01/02/2024":            `2: the date 01/02/2024 may be 2024-02-01 or 2024-01-02`,
		header + "A,p,1/2/24":                `2: the date 1/2/24 can be read in several ways`,
		header + "A,p,2024-02-30":            `2: 2024-02-30 is not a real date`,
		header + `A,p,"1,234"`:               `2: 1,234 may have decimals or thousands`,
		"s;p;o\nA;p;1.234":                   `2: 1.234 may have decimals or thousands`,
		header + "A,p,(3.25)":                `2: (3.25) may be a negative number`,
		header + "A,p,7.35005E+12":           `2: 7.35005E+12 looks like a long code`,
		header + "A,p,#N/A":                  `2: the object is the spreadsheet error #N/A`,
		header + "A,p,4711\n4711,p,B":        `2: 4711 is a subject on line 3, so here it may be a name or a value`,
		header + "A,p,12,5":                  `2: this row has 4 cells, and the table 3 columns`,
		header + "A,p,\"x\r\ny\"\r\n,p,B":    `4: the subject is missing`,
		header + "A,p,acme:B":                `2: the prefix of "acme:B" is unknown`,
		header + "A,_:p,B":                   `2: the predicate "_:p" is a blank node`,
		header + `"""A""",p,B`:               `2: "A" is in quotes`,
		header + "http://a.example/b c,p,B":  `2: "http://a.example/b c" is not a valid IRI`,
		header + "A,p,\"B\nA,p,C":            `2: a cell opens a quote that is never closed`,
		header + "A,p,\"B\nA,p,\"C\"":        `2: "C\"" follows a cell's closing quote`,
		"A,p,B\n" + header:                   `1: this row looks like data, but the header is below it`,
		"s,p,o,object\n":                     `1: more than one column is the object`,
		"s,p,o,lang\nA,p,B,en GB":            `2: "en GB" is not a language tag`,
		"part,country,price\nBolt,Sweden,12": `1: no row names the columns subject, predicate and object`,
		"@prefix a: x\n" + header:            `1: the namespace "x" is not a full IRI`,
		"\n":                                 ` the table is empty`,
	} {
		if got := read("a.csv", content); !strings.HasPrefix(got, "a.csv:"+want) {
			t.Errorf("%q\n got %s\nwant %s", content, got, want)
		}
	}
}
