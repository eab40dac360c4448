package main

import (
	"cmp"
	"errors"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"pets/internal/graphdb"
)

// sparqlFlags say where a SPARQL endpoint is, and how to treat it.
type sparqlFlags struct {
	config graphdb.Config
	ca     string
}

func (f *sparqlFlags) register(flags *pflag.FlagSet) {
	f.registerEndpoint(flags)
	flags.IntVar(&f.config.Requests, "sparql-requests", graphdb.DefaultRequests, "the requests to the endpoint at once")
	flags.Var((*lifetime)(&f.config.CacheLifetime), "cache", "keep the endpoint's answers this long, such as 5m, or forever")
	flags.IntVar(&f.config.CacheBytes, "cache-bytes", graphdb.DefaultCacheBytes, "the size of that cache")
}

func (f *sparqlFlags) registerEndpoint(flags *pflag.FlagSet) {
	flags.StringVar(&f.config.URL, "sparql", "", "the `URL` of a GraphDB repository or another SPARQL endpoint")
	flags.StringVar(&f.config.User, "sparql-user", "", "the `NAME` to log in to the endpoint with")
	flags.StringVar(&f.config.Password, "sparql-password", "", "that user's `PASSWORD`, or @FILE")
	flags.StringVar(&f.config.Token, "sparql-token", "", "a bearer `TOKEN` for the endpoint, GraphDB's 'GDB …', or @FILE")
	flags.StringVar(&f.ca, "sparql-ca", "", "a PEM `FILE` of a private CA to trust in the endpoint")
	flags.DurationVar(&f.config.Timeout, "sparql-timeout", graphdb.DefaultTimeout, "the most time for one request to the endpoint")
}

// given reports whether a flag or the GRAPHDB variables name an endpoint.
func (f *sparqlFlags) given() bool {
	return cmp.Or(f.config.URL, os.Getenv("GRAPHDB_HOSTNAME"), os.Getenv("GRAPHDB_REPOSITORY")) != ""
}

// open reads the variables for every command, since a password is safer there.
func (f *sparqlFlags) open(flags *pflag.FlagSet) (*graphdb.Source, error) {
	if err := applyEnvironment(flags, func(name string) bool { return !strings.HasPrefix(name, "sparql-") }); err != nil {
		return nil, err
	}
	config := f.config
	var urlErr, cacheErr, passwordErr, tokenErr, caErr error
	if config.URL == "" {
		config.URL, urlErr = graphDBFromEnvironment()
	}
	if flags.Lookup("cache") != nil && !flags.Changed("cache") {
		config.CacheLifetime, cacheErr = lifetimeFromEnvironment()
	}
	config.Password, passwordErr = secret(config.Password)
	config.Token, tokenErr = secret(config.Token)
	config.TLS, caErr = trusting(f.ca)
	if passwordErr != nil || tokenErr != nil {
		// The file's name is left out: it may be a password that begins with @.
		return nil, wrongCallf("the endpoint's password or token begins with @, but names no file that can be read")
	}
	if err := cmp.Or(urlErr, cacheErr, caErr); err != nil {
		return nil, err
	}
	source, err := graphdb.New(config)
	if err != nil {
		return nil, wrongCall{err}
	}
	return source, nil
}

func graphDBFromEnvironment() (string, error) {
	host, repository := os.Getenv("GRAPHDB_HOSTNAME"), os.Getenv("GRAPHDB_REPOSITORY")
	if host == "" || repository == "" {
		return "", wrongCallf("GRAPHDB_HOSTNAME and GRAPHDB_REPOSITORY go together")
	}
	return graphdb.RepositoryURL(host, repository), nil
}

func lifetimeFromEnvironment() (time.Duration, error) {
	for _, variable := range []string{"CASHING", "CACHING"} {
		on, err := strconv.ParseBool(cmp.Or(os.Getenv(variable), "false"))
		if err != nil {
			return 0, wrongCallf("%s is TRUE or FALSE", variable)
		}
		if on {
			return graphdb.Forever, nil
		}
	}
	return 0, nil
}

// lifetime is --cache.
type lifetime time.Duration

func (l *lifetime) Set(text string) error {
	duration, err := time.ParseDuration(text)
	if text == "forever" {
		duration, err = graphdb.Forever, nil
	}
	if err != nil || duration < 0 {
		return errors.New("give a time such as 30s or 5m, forever, or 0 for no cache")
	}
	*l = lifetime(duration)
	return nil
}

func (l *lifetime) String() string {
	if *l == 0 {
		return "0" // which help does not show as a default
	}
	return time.Duration(*l).String()
}

func (l *lifetime) Type() string { return "DURATION" }
