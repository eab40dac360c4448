package graphdb

import (
	"errors"
	"net"
	"net/url"
	"path"
	"strings"
)

const graphDBPort = "7200"

// RepositoryURL returns the endpoint of a GraphDB repository. The host may
// name a port, or be a whole URL.
func RepositoryURL(host, repository string) string {
	if !strings.Contains(host, "://") {
		if _, _, err := net.SplitHostPort(host); err != nil {
			host = net.JoinHostPort(strings.Trim(host, "[]"), graphDBPort)
		}
		host = "http://" + host
	}
	return strings.TrimSuffix(host, "/") + "/repositories/" + url.PathEscape(repository)
}

// address is an endpoint's URL, without user and password.
type address struct {
	url url.URL
	// repository is set where the URL has the form of the RDF4J protocol, which
	// GraphDB speaks: …/repositories/ID.
	repository string
}

func parseAddress(text string) (address, *url.Userinfo, error) {
	parsed, err := url.Parse(text)
	if err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "" {
		// The text is not quoted, since it may hold a password.
		return address{}, nil, errors.New("a SPARQL endpoint needs a URL such as http://localhost:7200/repositories/ID")
	}
	user := parsed.User
	parsed.User, parsed.Fragment = nil, ""
	a := address{url: *parsed}
	if folder, name := path.Split(strings.TrimSuffix(parsed.Path, "/")); strings.HasSuffix(folder, "/repositories/") {
		a.repository, a.url.Path, a.url.RawPath = name, folder+name, ""
	}
	return a, user, nil
}

// String leaves out the parameters, which may hold a key.
func (a address) String() string {
	return a.url.Scheme + "://" + a.url.Host + a.url.EscapedPath()
}

// leavesOpen reports a parameter of the RDF4J protocol that the URL does not set.
func (a address) leavesOpen(parameter string) bool {
	return a.repository != "" && !a.url.Query().Has(parameter)
}

// relative returns another route of the same server, with the same parameters.
func (a address) relative(route string) *url.URL {
	other := a.url
	other.Path, other.RawPath = path.Join("/", other.Path, route), ""
	return &other
}
