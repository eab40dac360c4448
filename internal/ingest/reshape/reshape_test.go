package reshape_test

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pets/internal/evaltree/syntax"
	"pets/internal/ingest/reshape"
	"pets/internal/rdf"
)

const (
	allOfFoo = `a n 1, a n 20, a to b, c n -3, c s "text", c to d`
	allOfBar = `b n 20, b ok true, e n 5`
)

func sampleFolder(t testing.TB) string {
	t.Helper()
	const prefixes = "@prefix : <x:> . @prefix xsd: <" + rdf.NamespaceXSD + "> .\n"
	dir := t.TempDir()
	for name, content := range map[string]string{
		"foo.ttl":        prefixes + `:a :n 1, 20, 1; :to :b . :c :n -3; :s "text"; :to :d .`,
		"bar.ttl":        prefixes + `:b :n 20; :ok true . :e :n 5 .`,
		"odd-one.ttl":    prefixes + `:a :n 007, "8"^^xsd:byte, 4.20, "9", "1"^^xsd:boolean, "x"^^xsd:integer .`,
		"empty.ttl":      "",
		"based.ttl":      `@base <x:/> . @prefix : <y:> . <a> :p :b .`,
		"blank.ttl":      `_:a <x:n> 1 .`,
		"sub/blank.ttl":  `_:a <x:n> 1 .`,
		"sub/my own.csv": "s,p,o\nt,n,2",
		"broken.ttl":     "\n?",
	} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

var noise = regexp.MustCompile(`<x:([^>]*)>|"([^"]*)"\^\^<[^>]*>|(_:)\S+`)

func dump(triples []rdf.Triple) string {
	var lines []string
	for _, triple := range triples {
		lines = append(lines, noise.ReplaceAllString(strings.TrimSuffix(triple.String(), " ."), "$1$2$3"))
	}
	return strings.Join(lines, ", ")
}

func TestForms(t *testing.T) {
	dir := sampleFolder(t)
	for _, c := range [][2]string{
		// Files.
		{`READ foo`, allOfFoo},
		{`READ bar empty bar.ttl AND READ "bar"`, allOfBar},
		{`READ based`, `/a <y:p> <y:b>`},
		{`PREFIX : <x:> READ "sub/my own.csv" AS own bar WHERE own.OBJ = 2`, `t n 2`},
		{`READ blank "sub/blank.ttl" AND READ "./blank.ttl"`, `_: n 1, _: n 1`},
		{"\uFEFF-- note\r\nREAD bar-- note\r\nWHERE OBJ = 5 AND -- note\r\nREAD empty--", `e n 5`},
		{"READ bar -- note\rWHERE OBJ = 5", `e n 5`},
		{`READ foo WHERE OBJ = 1 AND READ foo WHERE OBJ = 20`, `a n 1, a n 20`},

		// Operands.
		{`READ foo WHERE SUBJ = <x:c> AND foo.PRED = :n`, `c n -3`},
		{`READ foo WHERE OBJ = "text" OR OBJ = :d OR OBJ = -3`, `c n -3, c s "text", c to d`},
		{`PREFIX my: <x:> READ bar WHERE OBJ = True AND PRED != my:n`, `b ok true`},
		{`READ bar WHERE OBJ = False`, ``},
		{`READ bar WHERE True`, allOfBar},
		{`READ foo bar WHERE 1 > 2`, ``},
		{`READ odd-one WHERE odd-one.OBJ = 7 OR OBJ = 4.2 OR OBJ = True`, `a n 007, a n 1, a n 4.20`},
		{`READ odd-one WHERE OBJ > 0`, `a n 007, a n 8`},

		// Operators.
		{`READ foo WHERE OBJ < 1`, `c n -3`},
		{`READ foo WHERE OBJ<=1`, `a n 1, c n -3`},
		{`READ foo WHERE 1 < OBJ`, `a n 20`},
		{`READ foo WHERE OBJ >= 1`, `a n 1, a n 20`},
		{`READ bar WHERE OBJ != 5`, `b n 20, b ok true`},
		{`READ bar WHERE OBJ+0 != 5`, `b n 20`},
		{`READ foo WHERE OBJ = 2+3*6`, `a n 20`},
		{`READ foo WHERE OBJ = (2+3)*4`, `a n 20`},
		{`READ foo WHERE OBJ-1 = 9-5-4`, `a n 1`},
		{`READ foo WHERE OBJ = 80/2/2 OR OBJ/2 = -1`, `a n 20, c n -3`},
		{`READ foo WHERE -OBJ = 3`, `c n -3`},
		{`READ foo WHERE OBJ = 1 OR OBJ = 20 AND SUBJ = :c`, `a n 1`},
		{`READ foo WHERE SUBJ = :c AND OBJ = 20 OR OBJ = 1`, `a n 1`},
		{`READ foo WHERE (OBJ = 1 OR OBJ < 0) AND SUBJ = :c`, `c n -3`},
		{`READ foo WHERE OBJ != 1 AND 38/(OBJ-1) = 2`, `a n 20`},

		// Several contexts.
		{`READ foo bar WHERE foo.OBJ+2 >= 5*3`, `a n 20`},
		{`READ foo bar WHERE foo.OBJ = 1 AND bar.OBJ = 5`, `a n 1, e n 5`},
		{`READ foo bar WHERE foo.OBJ = 1 OR bar.OBJ = 5`, `a n 1, e n 5`},
		{`READ foo bar WHERE foo.OBJ = bar.SUBJ`, `a to b`},
		{`READ foo bar WHERE bar.SUBJ = foo.OBJ`, `b n 20, b ok true`},
		{`READ foo bar WHERE foo.OBJ+4 = bar.OBJ`, `a n 1`},
		{`READ foo bar WHERE foo.OBJ < bar.OBJ`, `a n 1, c n -3`},
		{`READ foo bar WHERE foo.OBJ*6 > bar.OBJ`, `a n 1, a n 20`},
		{`READ foo bar WHERE bar.OBJ != foo.OBJ`, allOfBar},
		{`READ foo bar WHERE bar.OBJ = 20 AND foo.OBJ+0 != bar.OBJ`, `a n 1, b n 20, c n -3`},
		{`READ foo empty WHERE foo.OBJ != empty.OBJ OR foo.OBJ < empty.OBJ`, ``},
		{`READ foo bar WHERE foo.SUBJ = foo.OBJ`, ``},

		// IF.
		{`READ bar WHERE IF OBJ > 9 THEN DROP END`, `b ok true, e n 5`},
		{`READ bar WHERE IF OBJ > 9 THEN CHANGE :z PRED OBJ*2 END`, `b ok true, e n 5, z n 40`},
		{`READ bar WHERE IF OBJ = 5 THEN INSERT SUBJ PRED -1 ELSE DROP END`, `e n -1, e n 5`},
		{`READ bar WHERE IF True THEN CHANGE SUBJ PRED OBJ+1 AND INSERT SUBJ :m OBJ*2 END`, `b m 42, b n 21, b ok true, e m 12, e n 6`},
		{`READ bar WHERE IF OBJ = 5 THEN DROP AND INSERT SUBJ :was OBJ ELSE DROP END`, `e was 5`},
		{`READ bar WHERE IF PRED = :n THEN IF OBJ > 9 THEN DROP ELSE CHANGE SUBJ PRED "low" END AND INSERT SUBJ :seen False END`,
			`b ok true, b seen false, e n "low", e seen false`},
		{`READ foo WHERE PRED = :to AND IF SUBJ = :a THEN INSERT OBJ :from SUBJ END AND SUBJ != :a`, `b from a, c to d`},
		{`READ foo bar WHERE IF foo.PRED != :s THEN DROP END`, `b n 20, b ok true, c s "text", e n 5`},
		{`READ foo bar WHERE IF bar.SUBJ = foo.OBJ THEN DROP END AND foo.OBJ = 1`, `a n 1, e n 5`},
		{`READ bar blank WHERE IF True THEN CHANGE blank.SUBJ :m 2 END`, allOfBar + `, _: m 2`},
		{`READ bar WHERE OBJ = 20 AND IF True THEN CHANGE SUBJ PRED OBJ*9223372036854775807 END`, `b n 184467440737095516140`},
	} {
		result, err := reshape.Run(c[0], reshape.Options{Dir: dir})
		if got := dump(result.Triples); err != nil || got != c[1] {
			t.Errorf("%s\n got %s (%v)\nwant %s", c[0], got, err, c[1])
		}
	}
}

func TestMistakes(t *testing.T) {
	dir := sampleFolder(t)
	for _, c := range [][2]string{
		// A misplaced token, whether or not the file exists.
		{`READ foo END`, `1:10: expected a file, WHERE, AND READ or the end, found "END"`},
		{`READ gone END`, `1:11: expected a file`},
		{``, `1:1: expected READ, found the end`},
		{`READ WHERE`, `1:6: expected a file, found "WHERE"`},
		{`READ ""`, `1:6: a file's name cannot be empty`},
		{`READ foo AND bar`, `1:14: expected READ, found "bar"`},
		{"READ foo\nWHERE", `2:6: expected SUBJ, PRED, OBJ, a value or an IRI, found the end`},
		{`READ foo WHERE obj = 1`, `1:16: expected SUBJ, PRED, OBJ, a value or an IRI, found "obj"`},
		{`READ foo WHERE PRED != price`, `1:24: expected SUBJ, PRED, OBJ, a value or an IRI, found "price"; keywords are in capitals, and a name needs its prefix, as in :price`},
		{`READ foo where OBJ = 7`, `1:10: keywords are in capitals: WHERE`},
		{`READ sub/blank.ttl`, `1:9: a path with "/" in it goes in quotes`},
		{`READ foo WHERE OBJ AND OBJ = 1`, `1:20: expected =, !=, <, <=, > or >=, found "AND"`},
		{`READ foo WHERE 1 < OBJ < 3`, `1:24: expected AND or the end, found "<"`},
		{`READ foo WHERE (OBJ = 1`, `1:24: expected ")"`},
		{`READ foo WHERE (OBJ = 1) = True`, `1:17: expected a value, found a condition`},
		{`READ foo WHERE IF True DROP END`, `1:24: expected THEN, found "DROP"`},
		{`READ foo WHERE IF True THEN END`, `1:29: expected CHANGE, INSERT, DROP or IF, found "END"`},
		{`READ foo WHERE IF True THEN DROP`, `1:33: expected AND, ELSE or END, found the end`},
		{`READ foo WHERE IF True THEN INSERT SUBJ PRED END`, `1:46: expected SUBJ, PRED, OBJ, a value or an IRI, found "END"`},
		{`READ foo WHERE ` + strings.Repeat("(", 1e5), `1:80: nested more than 64 deep`},

		// Contexts.
		{`READ foo bar WHERE foo.OBJ + bar.OBJ = 1`, `1:30: two contexts, foo and bar, on one side of a comparison`},
		{`READ foo WHERE bar.OBJ = 1`, `1:16: the context bar is out of scope: this READ has foo`},
		{`READ bar AND READ foo WHERE foo.OBJ = bar.SUBJ`, `1:39: the context bar is out of scope`},
		{`READ foo bar WHERE IF foo.OBJ = 1 THEN INSERT bar.SUBJ :p 1 END`, `1:47: this IF acts on foo, so it cannot use bar here`},
		{`READ foo bar WHERE IF foo.OBJ = 1 OR 2 = bar.OBJ THEN DROP END`, `1:42: this IF acts on foo`},
		{`READ foo bar WHERE IF foo.OBJ = 1 THEN IF bar.OBJ = 1 THEN DROP END END`, `1:43: this IF acts on foo`},
		{`READ foo bar WHERE SUBJ = :a`, `1:20: a bare SUBJ is ambiguous with several contexts: write foo.SUBJ`},
		{`READ blank "sub/blank" WHERE blank.OBJ = 1`, `1:30: several files are called blank`},

		// Types.
		{`READ foo WHERE SUBJ + 1 = 2`, `1:16: arithmetic needs integers, and this is a subject`},
		{`READ foo WHERE OBJ = 2 * foo.PRED`, `1:26: arithmetic needs integers, and this is a predicate`},
		{`READ foo WHERE OBJ = "a" + 1`, `1:22: arithmetic needs integers, and this is a string`},
		{`READ foo WHERE SUBJ < 1`, `1:16: ordering needs integers, and this is a subject`},
		{`READ foo WHERE PRED >= 1`, `1:16: ordering needs integers, and this is a predicate`},
		{`READ foo WHERE OBJ > "a"`, `1:22: ordering needs integers, and this is a string`},
		{`READ foo WHERE OBJ > 1.5`, `1:22: ordering needs integers, and this is a decimal`},
		{`READ foo WHERE OBJ > :a`, `1:22: ordering needs integers, and this is an IRI`},
		{`READ foo WHERE IF False THEN CHANGE 1 PRED OBJ END`, `1:37: the subject of an action must be an IRI`},
		{`READ foo WHERE IF False THEN CHANGE SUBJ+1 PRED OBJ END`, `1:37: the subject of an action must be an IRI`},
		{`READ foo WHERE IF False THEN INSERT SUBJ "p" OBJ END`, `1:42: the predicate of an action must be an IRI`},
		{`READ foo WHERE IF True THEN INSERT OBJ PRED SUBJ END`, `1:36: the subject of an action must be an IRI, and is a literal for <x:a> <x:n> "1"`},
		{`READ blank WHERE IF True THEN INSERT SUBJ SUBJ 1 END`, `1:43: the predicate of an action must be an IRI, and is not for _:`},
		{`READ empty WHERE OBJ/(2-2) = 1`, `1:21: division by zero`},
		{`READ foo WHERE 1/(OBJ-20) = 1`, `1:17: division by zero for <x:a> <x:n> "20"`},

		// Names.
		{`READ foo WHERE OBJ = my:a`, `1:22: unknown prefix "my:"`},
		{`READ foo AND READ empty WHERE OBJ = :a`, `1:37: unknown prefix ":"`},
		{`READ foo based WHERE foo.OBJ = :b`, `1:32: the files of this READ differ on the prefix ":"`},
		{`READ foo WHERE OBJ = <b>`, `1:22: <b> is a relative IRI`},
		{`READ foo WHERE OBJ = http://a/b`, `1:22: a full IRI goes in angle brackets`},
	} {
		result, err := reshape.Run(c[0], reshape.Options{Dir: dir})
		if _, positioned := errors.AsType[*syntax.Error](err); !positioned || !strings.HasPrefix(err.Error(), c[1]) || result.Triples != nil {
			t.Errorf("%.80s\n got %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestFilesThatCannotBeRead(t *testing.T) {
	dir := sampleFolder(t)
	for script, want := range map[string]string{
		`READ foo gone`: "1:10: there is no file " + filepath.Join(dir, "gone.ttl"),
		`READ broken`:   filepath.Join(dir, "broken.ttl") + `:2:1: expected a subject, found "?"`,
	} {
		if _, err := reshape.Run(script, reshape.Options{Dir: dir}); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	dir := sampleFolder(t)
	for script, want := range map[string]string{
		`READ foo WHERE IF PRED = :n THEN CHANGE SUBJ :new OBJ END AND PRED != :new AND PRED != :prise`: "1:88: <x:prise> is in none of the files of this READ",
		`READ foo WHERE OBJ != "n" AND PRED != "n"`:                                                     "1:39: a subject or predicate never equals a literal",
		`READ foo WHERE 1 = SUBJ`: "1:16: a subject or predicate never equals a literal",
	} {
		result, err := reshape.Run(script, reshape.Options{Dir: dir})
		if err != nil || len(result.Warnings) != 1 || !strings.HasPrefix(result.Warnings[0].Error(), want) {
			t.Errorf("%s: got %v, %v", script, result.Warnings, err)
		}
	}
}
