package graphdb

import (
	"context"
	"net/http"
	"net/url"
	"strconv"
)

// longestForm leaves room for a query's frame below Jetty's 200,000 bytes, the
// lowest of the usual limits.
const longestForm = 195_000

// query runs a SELECT. It goes as a form, since Virtuoso never answers a direct
// POST, until the endpoint refuses a form and is seen to take the other way.
func (c *client) query(ctx context.Context, text string) (*results, error) {
	if c.postsDirectly.Load() {
		return c.results(ctx, c.directPost(text))
	}
	form := c.formPost(text)
	found, err := c.results(ctx, form)
	if !mayRefuseForms(form, err) {
		return found, err
	}
	if _, refused := c.results(ctx, c.directPost(pingQuery)); refused != nil {
		return nil, err
	}
	c.postsDirectly.Store(true)
	return c.query(ctx, text)
}

// mayRefuseForms knows two causes: a form's size, and parameters in its URL, for
// which the protocol does not provide. They stay there since a gateway may read them.
func mayRefuseForms(form call, err error) bool {
	switch failure := faultOf(err); {
	case failure.kind == faultNone, failure.fromVirtuoso:
		return false
	case len(form.body) > longestForm:
		return failure.kind != faultSlow
	default:
		return form.target.RawQuery != "" && (failure.status == http.StatusBadRequest || failure.status == http.StatusUnsupportedMediaType)
	}
}

// checkLength returns a faultCut for a graph pattern that is better sent in parts.
func (c *client) checkLength(where string, nodes int) error {
	const mostPerByte = len("%FF")
	if nodes > 1 && mostPerByte*len(where) > longestForm && len(url.QueryEscape(where)) > longestForm {
		return c.fault(faultCut, "may not take so long a request")
	}
	return nil
}

func (c *client) formPost(text string) call {
	form := c.settings()
	form.Set("query", text)
	return call{http.MethodPost, &c.address.url, "application/x-www-form-urlencoded; charset=UTF-8", form.Encode()}
}

func (c *client) directPost(text string) call {
	target, settings := c.address.url, c.settings().Encode()
	if target.RawQuery != "" && settings != "" {
		target.RawQuery += "&"
	}
	target.RawQuery += settings
	return call{http.MethodPost, &target, "application/sparql-query; charset=UTF-8", text}
}

// settings are the parameters of the RDF4J protocol that the URL leaves to us.
func (c *client) settings() url.Values {
	settings := url.Values{}
	if c.address.leavesOpen("timeout") {
		// Spares the database the work that no one waits for. It is later than our
		// own time-out, since GraphDB may then hand over a part as if it were all.
		settings.Set("timeout", strconv.Itoa(int(c.timeout.Seconds())+2))
	}
	if c.statedOnly.Load() {
		settings.Set("infer", "false")
	}
	return settings
}
