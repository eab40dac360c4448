// Package page is the query page: its files, built into the binary, and the
// routes that only it needs. It sees a server's data only through the catalog
// that it is given for each caller.
package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"
)

// AssetPath is where the page's files are served, besides "/".
const AssetPath = "/page/"

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"

//go:embed static
var embedded embed.FS

// contentTypes is ours because a system's table can call a script plain text,
// and a browser then refuses to run it.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// Files serves the page at "/" and its files below AssetPath. They hold no
// data, so anyone may have them.
func Files() http.Handler { return serveFiles(embedded) }

func serveFiles(files fs.FS) http.Handler {
	load := sync.OnceValues(func() (map[string]asset, error) { return loadAssets(files) })
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		assets, err := load()
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		} else if found, known := assets[r.URL.Path]; known {
			found.serve(w, r)
		} else {
			http.NotFound(w, r)
		}
	})
}

type asset struct {
	content                   []byte
	contentType, etag, policy string
}

func newAsset(name string, content []byte, policy string) asset {
	return asset{content, contentTypes[path.Ext(name)], fmt.Sprintf(`"%x"`, sha256.Sum256(content)), policy}
}

// loadAssets returns the files by their URL paths.
func loadAssets(files fs.FS) (map[string]asset, error) {
	assets := map[string]asset{}
	err := fs.WalkDir(files, "static", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(files, name)
		assets[AssetPath+strings.TrimPrefix(name, "static/")] = newAsset(name, content, policy)
		return err
	})
	assets["/"] = assets[AssetPath+"index.html"]
	delete(assets, AssetPath+"index.html")
	_, builtIn := assets[AssetPath+mermaidScript]
	assets[AssetPath+mermaidFrame] = newMermaidFrame(builtIn)
	return assets, err
}

func (a asset) serve(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Type", a.contentType)
	header.Set("Content-Security-Policy", a.policy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer") // the page's URL holds the query
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", a.etag)
	if a.contentType == contentTypes[".js"] {
		header.Set("Access-Control-Allow-Origin", "*") // the Mermaid frame has no origin
	}
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(a.content))
}
