// Package editors_test holds the editors' highlighting to the parsers.
package editors_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/testenv"
)

// keywordInSource fits the ways in which the parsers spell a word of their language.
var keywordInSource = regexp.MustCompile(
	`"([A-Z]{2,})"|(?:[aA]ccept|[eE]xpect)(?:Word|Keyword|Call)\("(\w+)"\)|keywords = strings.Fields\("([\w ]+)"\)|Selection = "([?\w]+)"|\^(?:\(\?i:?\)?)?([A-Z]{2,})`)

func keywordsOfTheParsers(t *testing.T) (keywords []string) {
	files, _ := filepath.Glob("../internal/evaltree/*.go")
	for _, language := range []string{"evaltree/syntax", "query/match", "query/pattern", "ingest/reshape"} {
		more, _ := filepath.Glob("../internal/" + language + "/*.go")
		files = append(files, more...)
	}
	for _, file := range files {
		if strings.HasSuffix(file, "_test.go") {
			continue
		}
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, found := range keywordInSource.FindAllStringSubmatch(string(source), -1) {
			keywords = append(keywords, strings.Fields(strings.Join(found[1:], " "))...)
		}
	}
	for _, oneOfEachForm := range []string{"MATCH", "label", "OBJ", "?subject", "PREFIX"} {
		if !slices.Contains(keywords, oneOfEachForm) {
			t.Fatalf("%s was not found in the parsers' source", oneOfEachForm)
		}
	}
	slices.Sort(keywords)
	return slices.Compact(keywords)
}

type token struct{ Text, Scope string }

func tokenize(t *testing.T, texts []string) (tokens [][]token) {
	input, _ := json.Marshal(texts)
	command := exec.Command(testenv.Node(t, "vscode-textmate", "vscode-oniguruma"), "tokenize.js")
	command.Stdin, command.Stderr = bytes.NewReader(input), os.Stderr
	output, err := command.Output()
	if err != nil || json.Unmarshal(output, &tokens) != nil || len(tokens) != len(texts) {
		t.Fatalf("%v: %s", err, output)
	}
	return tokens
}

func TestTheGrammarKnowsEveryKeyword(t *testing.T) {
	keywords := keywordsOfTheParsers(t)
	var texts []string
	for _, keyword := range keywords { // some count only before one of these
		texts = append(texts, keyword+" (", keyword+" WHERE")
	}
	tokens := tokenize(t, texts)
	coloured := regexp.MustCompile(`^(keyword\.(control|other)|variable|support|constant)`)
	for i, keyword := range keywords {
		if !slices.ContainsFunc(tokens[2*i:2*i+2], func(line []token) bool { return line[0].Text == keyword && coloured.MatchString(line[0].Scope) }) {
			t.Errorf("%s is %v", keyword, tokens[2*i])
		}
	}
}

func TestTheGrammarColoursEachLanguage(t *testing.T) {
	// In each pair, the second has a letter under each character of the first.
	letters := map[string]string{
		"comment": "c", "keyword.control": "k", "keyword.other": "k", "keyword.operator": "o", "variable.language": "P", "variable.other": "v",
		"string": "s", "constant.character": "e", "constant.numeric": "n", "constant.language": "b", "support": "f", "storage": "l", "entity": "x",
	}
	lines := []string{
		`Bike/{^hasPart|a}*/.[qty >= 4.5]/ex:p?&!{ALL-in-one|7zip|a--b}`,
		`    o o       ok ooo     oo nnn oxx  ooo           o    o     `,
		`prefix ex: <http://a.example/--#> :END/x[on<2026-03-01][n<2]/y[n>1]`,
		`kkkkkk xx  ssssssssssssssssssssss     o    onnnnnnnnnn   on o   on `,
		`MATCH ANY p = (?x)<-[label+{TRAIL}]-() WHERE Length(p) != 'it\'s'@en`,
		`kkkkk kkk   o  vv oo      o kkkkk  o   kkkkk ffffff    oo ssseesslll`,
		`SELECT triple WHERE { ?subject http://a.example/p "4"^^xsd:int }`,
		`kkkkkk kkkkkk kkkkk   vvvvvvvv ssssssssssssssssss sssooxxx      `,
		`READ "a--b" AS f WHERE IF f.OBJ-1 > 5-3 OR SUBJ = True THEN DROP END-- PRED`,
		`kkkk ssssss kk   kkkkk kk x PPPon o non kk PPPP o bbbb kkkk kkkk kkkccccccc`,
		"\"open\nPRED",
		"sssssPPPP",
	}
	var texts []string
	for pair := range slices.Chunk(lines, 2) {
		texts = append(texts, pair[0])
	}
	for i, tokens := range tokenize(t, texts) {
		var got strings.Builder
		for _, token := range tokens {
			letter := " "
			for scope, own := range letters {
				if strings.HasPrefix(token.Scope, scope+".") {
					letter = own
				}
			}
			got.WriteString(strings.Repeat(letter, len(token.Text)))
		}
		if got.String() != lines[2*i+1] {
			t.Errorf("\n     %s\n got %s\nwant %s", texts[i], &got, lines[2*i+1])
		}
	}
}

func TestNotepadKnowsEveryKeywordAndGivesEachKindAColour(t *testing.T) {
	var language struct {
		Lists []struct {
			Name  string `xml:"name,attr"`
			Words string `xml:",chardata"`
		} `xml:"UserLang>KeywordLists>Keywords"`
		Styles []struct {
			Name   string `xml:"name,attr"`
			Colour string `xml:"fgColor,attr"`
		} `xml:"UserLang>Styles>WordsStyle"`
	}
	text, _ := os.ReadFile("notepad++/pets.udl.xml")
	if err := xml.Unmarshal(text, &language); err != nil {
		t.Fatal(err)
	}
	styleOfList := strings.NewReplacer("Comments", "LINE COMMENTS", "Operators1", "OPERATORS", "Operators2", "OPERATORS", "Keywords", "KEYWORDS")
	colourOfStyle, colours := map[string]string{}, map[string]string{}
	for _, style := range language.Styles {
		colourOfStyle[style.Name] = style.Colour
	}
	for _, list := range language.Lists {
		for word := range strings.FieldsSeq(list.Words) {
			colours[word] = colourOfStyle[styleOfList.Replace(list.Name)]
		}
	}
	plain := colourOfStyle["DEFAULT"]
	for _, word := range append(keywordsOfTheParsers(t), strings.Fields("/ | & ^ * + - ? ! . ~ = < >")...) {
		if len(word) > 1 {
			word = strings.TrimPrefix(word, "?") // which Notepad++ takes for the operator
		}
		if colours[word] == "" || colours[word] == plain {
			t.Errorf("%s has no colour", word)
		}
	}
	kinds := []string{plain, colours["00--"], colours["READ"], colours["/"], colours["SUBJ"]}
	if slices.Sort(kinds); kinds[0] == "" || len(slices.Compact(kinds)) < 5 {
		t.Errorf("text, comments, keywords, operators and places share colours: %q", kinds)
	}
}
