package page

import "fmt"

//go:generate node install-mermaid.js

// A test holds the version and the hash to the npm package.
const (
	mermaidVersion   = "11.17.2"
	mermaidIntegrity = "sha384-EOXBFmc3gx5mb+vn0vPvvGqACToJD24hhacX5Yx+8NUUQrHIle/Qi5Bg9o3zKwW2"
	mermaidOnCDN     = "https://cdn.jsdelivr.net/npm/mermaid@" + mermaidVersion + "/dist/mermaid.min.js"

	mermaidScript = "mermaid.min.js"
	mermaidFrame  = "mermaid.html"
)

const mermaidDocument = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>Mermaid</title>
<script src="%s" integrity="%s" crossorigin="anonymous"></script>
<script type="module" src="js/mermaid-frame.js"></script>
</html>
`

// newMermaidFrame returns the document in which Mermaid draws. Mermaid needs
// inline styles, which the page forbids, so it runs in a sandbox that can
// reach neither the page, nor its token, nor the API.
func newMermaidFrame(builtIn bool) asset {
	source, allowed := mermaidScript, "'self'"
	if !builtIn {
		source, allowed = mermaidOnCDN, "'self' "+mermaidOnCDN
	}
	return newAsset(mermaidFrame, fmt.Appendf(nil, mermaidDocument, source, mermaidIntegrity),
		"sandbox allow-scripts; default-src 'none'; script-src "+allowed+
			"; style-src 'unsafe-inline'; frame-ancestors 'self'; base-uri 'none'; form-action 'none'")
}
