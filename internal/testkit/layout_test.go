package testkit

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pets/internal/testkit/testenv"
)

// layers is the rule: a folder imports only itself, and the folders of the layers after its own.
var layers = [][]string{
	{"web"}, {"api"}, {"node"}, {"query", "wire", "policy", "ingest"}, {"walk"}, {"store", "graphdb"}, {"source", "evaltree"}, {"rdf"}, {"base"},
}

func layerOf(folder string) int {
	return slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, folder) })
}

// breach says what is wrong with an import in a folder of internal, or in cmd.
func breach(from, imported string) string {
	inside, isOurs := strings.CutPrefix(imported, "pets/internal/")
	to, _, _ := strings.Cut(inside, "/")
	switch {
	case from == "testkit" || to == from && inside != "source/sourcetest":
		return ""
	case !isOurs && strings.HasPrefix(imported, "pets/") && from != "cmd":
		return "nothing imports from outside internal"
	case strings.HasPrefix(imported, "net/http") && layerOf(from) >= layerOf("node") && from != "wire" && from != "graphdb" && from != "base":
		return "HTTP belongs to web, api, wire and graphdb"
	case !isOurs:
		return ""
	case to == "testkit" || inside == "source/sourcetest":
		return "testkit is for tests"
	case from == "cmd":
		return ""
	case to == "store" || to == "graphdb":
		return "only cmd chooses a store"
	case layerOf(to) <= layerOf(from):
		return "imports run one way"
	default:
		return ""
	}
}

func TestImportsRunOneWay(t *testing.T) {
	root, folders := testenv.Root(t), map[string]bool{}
	for _, top := range []string{"internal", "cmd"} {
		err := filepath.WalkDir(filepath.Join(root, top), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
				return err
			}
			parts := strings.Split(filepath.ToSlash(path[len(root)+1:]), "/")
			from := parts[0]
			if from == "internal" {
				from, folders[parts[1]] = parts[1], true
			}
			if parts[len(parts)-2] == "sourcetest" {
				from = "testkit" // the contract's suite lies beside the contract
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
			if err != nil {
				return err
			}
			for _, spec := range file.Imports {
				if imported, _ := strconv.Unquote(spec.Path.Value); breach(from, imported) != "" {
					t.Errorf("%s imports %s: %s", strings.Join(parts, "/"), imported, breach(from, imported))
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if got, want := slices.Sorted(maps.Keys(folders)), slices.Sorted(slices.Values(append(slices.Concat(layers...), "testkit"))); !slices.Equal(got, want) {
		t.Errorf("internal holds %v, and the rule knows %v", got, want)
	}
}

func TestTheRuleRefusesWhatItShould(t *testing.T) {
	for line, allowed := range map[string]bool{
		"web pets/internal/node": true, "query pets/internal/walk/result": true, "cmd pets/internal/store": true, "wire net/http": true,
		"walk pets/internal/policy/privacy": false, "query pets/internal/ingest/table": false, "node pets/internal/store": false,
		"store pets/internal/walk": false, "node net/http": false, "web pets/cmd/pets/demo": false, "cmd pets/internal/testkit/nettest": false,
	} {
		if from, imported, _ := strings.Cut(line, " "); (breach(from, imported) == "") != allowed {
			t.Errorf("%s: %q", line, breach(from, imported))
		}
	}
}
