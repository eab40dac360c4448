package testkit

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pets/internal/testkit/testenv"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```.*?^```")
	codeSpan    = regexp.MustCompile("`[^`\n]*`")
	pageLink    = regexp.MustCompile(`\]\(([^):\s]+)\)`) // a URL has a colon
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
	// A path of the code is in backticks, or is a package in a command.
	codePath = regexp.MustCompile("(?:`| \\./)((?:internal|cmd)/[\\w/.-]*\\w)")
	// The pages for those who change the code leave out "internal/".
	shortPath = regexp.MustCompile("`((?:" + strings.Join(slices.Concat(layers...), "|") + "|testkit)/[\\w/.-]*\\w)`")
)

func anchorsOf(page []byte) (anchors []string) {
	for _, found := range heading.FindAllSubmatch(fencedBlock.ReplaceAll(page, nil), -1) {
		anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(string(found[1])), ""), " ", "-"))
	}
	return anchors
}

// deadEnds lists the links and paths of a page that lead nowhere.
func deadEnds(root fs.FS, page string, text []byte) (dead []string) {
	lacks := func(file string) bool { _, err := fs.Stat(root, file); return err != nil }
	for _, found := range pageLink.FindAllSubmatch(codeSpan.ReplaceAll(fencedBlock.ReplaceAll(text, nil), nil), -1) {
		file, anchor, hasAnchor := strings.Cut(string(found[1]), "#")
		if file == "" {
			file = path.Base(page)
		}
		file = path.Join(path.Dir(page), file)
		if target, _ := fs.ReadFile(root, file); lacks(file) || hasAnchor && !slices.Contains(anchorsOf(target), anchor) {
			dead = append(dead, string(found[1]))
		}
	}
	for prefix, pattern := range map[string]*regexp.Regexp{"": codePath, "internal/": shortPath} {
		for _, found := range pattern.FindAllSubmatch(text, -1) {
			if lacks(prefix + string(found[1])) {
				dead = append(dead, string(found[1]))
			}
		}
	}
	slices.Sort(dead)
	return dead
}

func TestTheDocsLinksAndPathsLeadSomewhere(t *testing.T) {
	root := os.DirFS(testenv.Root(t))
	pages, err := fs.Glob(root, "docs/*/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("found no pages: %v", err)
	}
	for _, page := range append(pages, "README.md") {
		text, err := fs.ReadFile(root, page)
		if dead := deadEnds(root, page, text); err != nil || dead != nil {
			t.Errorf("%s: %v lead nowhere (%v)", page, dead, err)
		}
	}
}

func TestDeadEndsAreFound(t *testing.T) {
	text := []byte("# A `b`, c\n[1](#a-b-c) [2](#d) [3](../x.md#e) [4](y.md) [5](https://example.org/) `[6](z)`\n" +
		"`internal/walk` `cmd/gone.go` `walk/run.go` `walk/gone.go`\n```\n# d\ngo test ./internal/gone\n```\n")
	root := fstest.MapFS{"docs/p.md": {Data: text}, "x.md": {Data: []byte("## E\n")}, "internal/walk/run.go": {}}
	if got, want := deadEnds(root, "docs/p.md", text), []string{"#d", "cmd/gone.go", "internal/gone", "walk/gone.go", "y.md"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
