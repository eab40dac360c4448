package reshape

import (
	"fmt"
	"strconv"
	"testing"

	"pets/internal/rdf"
)

// BenchmarkGrowth runs scripts on loaded files, final sort included. Where
// growth is linear, ns/triple is the same at each size.
func BenchmarkGrowth(b *testing.B) {
	for _, script := range [][2]string{
		{"filter", `READ foo WHERE OBJ*2 >= 1000`},
		{"join", `READ foo bar WHERE foo.SUBJ = bar.SUBJ`},
	} {
		for _, size := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(script[0], "/", size), func(b *testing.B) {
				files := map[string]*file{"foo": numberedFile(size, 1), "bar": numberedFile(size, 2)}
				for b.Loop() {
					if result, err := runOn(files, script[1], Options{}); err != nil || len(result.Triples) != size/2 {
						b.Fatalf("kept %d triples, %v", len(result.Triples), err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*size), "ns/triple")
			})
		}
	}
}

func numberedFile(size, stride int) *file {
	f := &file{}
	for i := range size {
		f.triples = append(f.triples, rdf.Triple{
			S: rdf.IRI("http://example.org/part/" + strconv.Itoa(i*stride)),
			P: rdf.HasID,
			O: rdf.Typed(strconv.Itoa(i%1000), rdf.XSDInteger),
		})
	}
	return f
}

// FuzzRun checks that any script gives an error or valid triples.
func FuzzRun(f *testing.F) {
	f.Add(`PREFIX : <x:> READ foo bar WHERE foo.OBJ+1 < bar.OBJ OR foo.PRED = a AND READ "foo" AS f WHERE OBJ != "x"@en`)
	f.Add(`READ foo WHERE IF (OBJ/2 >= -1) THEN CHANGE SUBJ <x:p> 4/OBJ AND DROP ELSE IF True THEN INSERT OBJ PRED 1.5 END END`)
	f.Fuzz(func(t *testing.T, text string) {
		draft, err := parse(text, Options{}, nil)
		if err != nil {
			return
		}
		files := map[string]*file{}
		for _, read := range draft.reads {
			for _, c := range read.contexts {
				files[c.path] = numberedFile(3, 1)
			}
		}
		result, _ := runOn(files, text, Options{})
		for _, triple := range result.Triples {
			if _, err := rdf.ParseTerm(string(triple.O)); err != nil || !triple.S.IsIRI() || !triple.P.IsIRI() {
				t.Fatalf("%s is not a valid triple", triple)
			}
		}
	})
}
