package graphdb

import (
	"context"
	"fmt"
	"maps"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// repositoryConfig turns inference off, so that a walk sees the loaded edges only.
const repositoryConfig = `@prefix rep: <http://www.openrdf.org/config/repository#> .
@prefix sr: <http://www.openrdf.org/config/repository/sail#> .
@prefix sail: <http://www.openrdf.org/config/sail#> .
@prefix graphdb: <http://www.ontotext.com/config/graphdb#> .

[] a rep:Repository ;
    rep:repositoryID %s ;
    rep:repositoryImpl [
        rep:repositoryType "graphdb:SailRepository" ;
        sr:sailImpl [ sail:sailType "graphdb:Sail" ; graphdb:ruleset "empty" ; graphdb:disable-sameAs "true" ]
    ] .
`

func (l *Loader) createRepository(ctx context.Context) error {
	repository := l.client.address.repository
	var config strings.Builder
	form := multipart.NewWriter(&config)
	part, _ := form.CreateFormFile("config", "config.ttl") // writes to a buffer cannot fail
	fmt.Fprintf(part, repositoryConfig, rdf.Text(repository))
	form.Close()
	err := l.client.write(ctx, http.MethodPost, l.client.address.relative("../../rest/repositories"), textBody(form.FormDataContentType(), config.String()))
	if err == nil {
		l.Notify("created the repository " + repository)
		_, err = l.await(ctx)
		return err
	}
	if l.source.Ping(ctx) == nil {
		return nil // another load made it meanwhile
	}
	return fmt.Errorf("creating the repository %s: %w", repository, err)
}

// rebind gives a repository those prefixes of an upload that it had for other
// namespaces, since RDF4J then keeps its own. The triples are in by now, so a
// failure is only a warning.
func (l *Loader) rebind(ctx context.Context, declared rdf.Prefixes) {
	warn := func(message string) { l.Notify("warning: " + message) }
	kept, err := l.source.namespaces(ctx)
	var differing []string
	for _, prefix := range slices.Sorted(maps.Keys(declared)) {
		if namespace, has := kept[prefix]; has && namespace != declared[prefix] {
			differing = append(differing, prefix)
		}
	}
	refusals := map[string]string{}
	for _, prefix := range differing {
		if err := l.client.setNamespace(ctx, prefix, declared[prefix]); err != nil {
			refusals[prefix] = " (" + err.Error() + ")"
		}
	}
	if len(differing) > 0 {
		kept, err = l.source.namespaces(ctx) // a server may misread the route of the empty prefix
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
	return c.write(ctx, http.MethodPut, target, textBody("text/plain; charset=UTF-8", namespace))
}
