package graphdb

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"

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

func (s *Source) createRepository(ctx context.Context, options LoadOptions) error {
	repository := s.client.address.repository
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	config, _ := form.CreateFormFile("config", "config.ttl") // writes to a buffer cannot fail
	fmt.Fprintf(config, repositoryConfig, rdf.Text(repository))
	form.Close()
	open := func() io.Reader { return bytes.NewReader(body.Bytes()) }
	err := s.client.write(ctx, http.MethodPost, s.client.address.relative("../../rest/repositories"), form.FormDataContentType(), open, int64(body.Len()))
	if err == nil {
		options.Notify("created the repository " + repository)
		_, err = s.await(ctx, options)
		return err
	}
	if s.Ping(ctx) == nil {
		return nil // another load made it meanwhile
	}
	return fmt.Errorf("creating the repository %s: %w", repository, err)
}
