package graphdb

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// rebind gives a repository those prefixes of an upload that it had for other
// namespaces, since RDF4J then keeps its own. The triples are in by now, so a
// failure is only a warning.
func (s *Source) rebind(ctx context.Context, declared rdf.Prefixes, warn func(string)) {
	kept, err := s.namespaces(ctx)
	var differing []string
	for _, prefix := range slices.Sorted(maps.Keys(declared)) {
		if namespace, has := kept[prefix]; has && namespace != declared[prefix] {
			differing = append(differing, prefix)
		}
	}
	refusals := map[string]string{}
	for _, prefix := range differing {
		if err := s.client.setNamespace(ctx, prefix, declared[prefix]); err != nil {
			refusals[prefix] = " (" + err.Error() + ")"
		}
	}
	if len(differing) > 0 {
		kept, err = s.namespaces(ctx) // a server may misread the route of the empty prefix
	}
	if err != nil {
		warn("the repository's prefixes may differ from the files': " + err.Error())
		return
	}
	for _, prefix := range differing {
		if kept[prefix] == declared[prefix] {
			warn("the prefix " + prefix + ": now stands for another namespace than before")
		} else {
			warn(fmt.Sprintf("the repository keeps the prefix %s: for %s%s; give the server --prefix %[1]s=%[4]s",
				prefix, rdf.IRI(kept[prefix]), refusals[prefix], declared[prefix]))
		}
	}
}

func (c *client) setNamespace(ctx context.Context, prefix, namespace string) error {
	ctx, cancel := c.within(ctx, c.timeout)
	defer cancel()
	target := c.address.relative("namespaces")
	target.Path += "/" + prefix
	open := func() io.Reader { return strings.NewReader(namespace) }
	return c.write(ctx, http.MethodPut, target, "text/plain; charset=UTF-8", open, int64(len(namespace)))
}
