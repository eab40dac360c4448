package check

import (
	"debug/elf"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/cli"
	"github.com/compose-spec/compose-go/v2/types"
)

// composeFiles gives each file's published service, and what its servers must answer.
var composeFiles = map[string]struct {
	entry string
	check func(*testing.T, *stack)
}{
	"compose.yaml":          {"c", checkMinecraft},
	"compose.graphdb.yaml":  {"c", checkMinecraft},
	"compose.food.yaml":     {"market", checkFood},
	"compose.postgres.yaml": {"balancer", checkReplicas},
}

// loadProject holds a file to the Compose schema and to its rules of consistency.
func loadProject(t *testing.T, file string) *types.Project {
	t.Helper()
	options := must(cli.NewProjectOptions([]string{filepath.Join("..", file)}))(t)
	return must(options.LoadProject(t.Context()))(t)
}

func TestOnlyTheEntryIsPublished(t *testing.T) {
	for file, want := range composeFiles {
		var published []string
		for name, service := range loadProject(t, file).Services {
			for _, port := range service.Ports {
				published = append(published, name+" at "+port.HostIP+":"+port.Published)
				if port.Target != 80 {
					t.Errorf("%s: %s publishes port %d", file, name, port.Target)
				}
			}
			if service.Build != nil && service.Build.Context != must(filepath.Abs(projectRoot))(t) {
				t.Errorf("%s: %s is built from %s", file, name, service.Build.Context)
			}
		}
		if !slices.Equal(published, []string{want.entry + " at 127.0.0.1:8080"}) {
			t.Errorf("%s publishes %q", file, published)
		}
	}
}

func TestServicesRun(t *testing.T) {
	requireTools(t)
	image := buildImage(t)
	checkImage(t, image)
	for file, want := range composeFiles {
		t.Run(file, func(t *testing.T) {
			s := up(t, loadProject(t, file), image)
			s.await(t, want.entry, types.ServiceConditionHealthy)
			want.check(t, s)
		})
	}
}

func requireTools(t *testing.T) {
	missing := t.Skip
	if os.Getenv("PETS_REQUIRE_TOOLS") != "" {
		missing = t.Fatal
	}
	if os.Geteuid() != 0 {
		missing("network namespaces and chroot need root")
	}
	for _, program := range []string{"ip", "chroot", "npm", "nginx", "pg_isready", "curl"} {
		if _, err := exec.LookPath(program); err != nil {
			missing(err)
		}
	}
	if _, err := os.Stat(filepath.Join(projectRoot, "node_modules/oxigraph")); err != nil {
		missing("the npm packages are not installed: run npm ci")
	}
}

func checkImage(t *testing.T, image *image) {
	run(t, image.root, "chmod", "755", ".") // a test's folder is its owner's alone
	path := filepath.Join(image.root, "usr/local/bin/pets")
	binary := must(elf.Open(path))(t)
	defer binary.Close()
	if libraries := must(binary.ImportedLibraries())(t); len(libraries) > 0 {
		t.Errorf("the binary needs %s", libraries)
	}
	mermaid := must(os.ReadFile(filepath.Join(projectRoot, "node_modules/mermaid/dist/mermaid.min.js")))(t)
	if !strings.Contains(string(must(os.ReadFile(path))(t)), string(mermaid)) {
		t.Error("Mermaid.js is not built in")
	}
	if user, _, _ := strings.Cut(image.user, ":"); user == "" || user == "0" || user == "root" || !slices.Equal(image.ports, []string{"80"}) {
		t.Errorf("the image runs as %q, with the ports %q", image.user, image.ports)
	}
}

func checkMinecraft(t *testing.T, s *stack) {
	s.wantAnswer(t, "Pickaxe_Instance_Henry/{obtainedBy/hasInput}*", 8)
	s.wantAnswer(t, "Bamboo_Instance/{^hasInput/^obtainedBy}+", 4)
}

// wantAnswer asks c from outside its container, and wants edges of all three servers.
func (s *stack) wantAnswer(t *testing.T, query string, matches int) {
	t.Helper()
	output, err := s.inside(t, "a", "pets", "query", "--server", "http://c", "--format", "json", query).CombinedOutput()
	var answer struct {
		Complete bool
		Matches  []string
		Edges    []struct{ Server string }
	}
	if err != nil || json.Unmarshal(output, &answer) != nil {
		t.Fatalf("%s: %v\n%s", query, err, output)
	}
	servers := map[string]bool{}
	for _, edge := range answer.Edges {
		servers[edge.Server] = true
	}
	if !answer.Complete || len(answer.Matches) != matches || !servers["a"] || !servers["b"] || !servers["c"] {
		t.Errorf("%s:\n%s", query, output)
	}
}
