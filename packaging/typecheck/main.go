// Command typecheck finds what would keep the program from compiling for each
// OS/ARCH that it is given. It checks the source of the program and all its
// libraries, and leaves out the costly part: making code.
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
)

func main() {
	log.SetFlags(0)
	debug.SetGCPercent(400)
	if len(os.Args) < 2 {
		log.Fatal("the call is: typecheck OS/ARCH...")
	}
	for _, target := range os.Args[1:] {
		if err := check(".", "./cmd/pets", target); err != nil {
			log.Fatalf("%s: %v", target, err)
		}
		fmt.Println("ok", target)
	}
}

// listed is a package as go list gives it, with the files of one target.
type listed struct {
	ImportPath, Dir string
	GoFiles         []string
	ImportMap       map[string]string
	Standard        bool
}

// importer finds the imports of one package among those checked before it.
type importer struct {
	of      listed
	checked map[string]*types.Package
}

func (i importer) Import(path string) (*types.Package, error) {
	if vendored, ok := i.of.ImportMap[path]; ok {
		path = vendored
	}
	if i.checked[path] == nil {
		return nil, errors.New("go list did not give it")
	}
	return i.checked[path], nil
}

func check(dir, program, target string) error {
	system, arch, _ := strings.Cut(target, "/")
	var complaints bytes.Buffer
	list := exec.Command("go", "list", "-deps", "-buildvcs=false", "-json=ImportPath,Dir,GoFiles,ImportMap,Standard", program)
	list.Dir, list.Env, list.Stderr = dir, append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch), &complaints
	listing, err := list.Output()
	if err != nil {
		return fmt.Errorf("%w: %s", err, &complaints)
	}
	files, checked := token.NewFileSet(), map[string]*types.Package{"unsafe": types.Unsafe}
	for packages := json.NewDecoder(bytes.NewReader(listing)); packages.More(); {
		var p listed
		if err := packages.Decode(&p); err != nil {
			return err
		}
		if checked[p.ImportPath] != nil {
			continue
		}
		trees := make([]*ast.File, len(p.GoFiles))
		for i, name := range p.GoFiles {
			if trees[i], err = parser.ParseFile(files, filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution); err != nil {
				return err
			}
		}
		config := types.Config{Importer: importer{p, checked}, Sizes: types.SizesFor("gc", arch), IgnoreFuncBodies: p.Standard}
		if checked[p.ImportPath], err = config.Check(p.ImportPath, files, trees, nil); err != nil {
			return err
		}
	}
	return nil
}
