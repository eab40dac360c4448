package page

import (
	"io/fs"
	"net/http"
	"testing"
	"testing/fstest"
)

const MermaidVersion, MermaidIntegrity = mermaidVersion, mermaidIntegrity

// FilesWithMermaid is Files with a given Mermaid build, or with none, whether
// or not go generate has run.
func FilesWithMermaid(t *testing.T, build []byte) http.Handler {
	t.Helper()
	assets, err := fs.Glob(embedded, "static/*/*")
	if err != nil {
		t.Fatal(err)
	}
	files := fstest.MapFS{}
	for _, name := range append(assets, "static/index.html", "static/icon.svg") {
		content, err := embedded.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		files[name] = &fstest.MapFile{Data: content}
	}
	if build != nil {
		files["static/"+mermaidScript] = &fstest.MapFile{Data: build}
	}
	return serveFiles(files)
}
