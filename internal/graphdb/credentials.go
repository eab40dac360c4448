package graphdb

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"html"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// credentials are what the client proves itself with.
type credentials struct {
	user, password, token string
	header                string // for Authorization
	secrets               *strings.Replacer
}

// shortestKey keeps parameters such as infer=false from being taken for secrets.
const shortestKey = 8

func newCredentials(config Config, inURL *url.Userinfo, address address) (credentials, error) {
	passwordInURL, _ := inURL.Password()
	c := credentials{user: cmp.Or(config.User, inURL.Username()), password: cmp.Or(config.Password, passwordInURL)}
	c.token = strings.TrimSpace(config.Token)
	proof := c.token
	switch {
	case c.token != "" && c.user != "":
		return c, errors.New("give the SPARQL endpoint a user or a token, not both")
	case c.password != "" && c.user == "":
		return c, errors.New("the SPARQL endpoint has a password but no user")
	case strings.ContainsFunc(c.token, unicode.IsControl):
		return c, errors.New("the SPARQL endpoint's token has a line break or another control character")
	case strings.Contains(c.token, " "): // it names its scheme, as GraphDB's "GDB …" does
		c.header, proof = c.token, c.token[strings.LastIndex(c.token, " ")+1:]
	case c.token != "":
		c.header = "Bearer " + proof
	case c.user != "":
		proof = base64.StdEncoding.EncodeToString([]byte(c.user + ":" + c.password))
		c.header = "Basic " + proof
	}
	c.secrets = blankOut(append(keysIn(address), proof, c.password))
	return c, nil
}

// keysIn returns the parameters of a URL that could be API keys, as they are
// sent and as they are read.
func keysIn(address address) (keys []string) {
	for parameter := range strings.SplitSeq(address.url.RawQuery, "&") {
		name, sent, hasValue := strings.Cut(parameter, "=")
		if !hasValue {
			sent = name
		}
		if read, _ := url.QueryUnescape(sent); len(sent) >= shortestKey && !strings.HasSuffix(name, "-graph-uri") {
			keys = append(keys, sent, read)
		}
	}
	return keys
}

// blankOut finds each secret as it is, and as a URL, a page or JSON spells it.
func blankOut(secrets []string) *strings.Replacer {
	var spellings []string
	for _, secret := range secrets {
		if secret != "" {
			inJSON, _ := json.Marshal(secret)
			quoted := strconv.Quote(secret) // JSON from a writer that leaves & and < alone
			spellings = append(spellings, secret, url.QueryEscape(secret), html.EscapeString(secret),
				string(inJSON[1:len(inJSON)-1]), quoted[1:len(quoted)-1])
		}
	}
	slices.SortFunc(spellings, func(a, b string) int { return len(b) - len(a) })
	var pairs []string
	for _, spelling := range spellings {
		pairs = append(pairs, spelling, "***")
	}
	return strings.NewReplacer(pairs...)
}

// redact makes text from outside fit to show: an endpoint may echo a request.
func (c credentials) redact(text string) string { return c.secrets.Replace(text) }
