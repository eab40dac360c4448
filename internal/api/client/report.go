package client

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"pets/internal/api"
	"pets/internal/base/plaintext"
	"pets/internal/evaltree/syntax"
	"pets/internal/query"
	"pets/internal/query/report"
)

// Report copies a trace or a recall to w. Its errors are those of report.Service.Make.
func (c *Client) Report(ctx context.Context, request report.Request, options query.Options, format report.Format, w io.Writer) (complete bool, notes []string, err error) {
	parameters := request.Parameters()
	maps.Copy(parameters, walkParameters(options))
	parameters.Set("format", string(format))
	response, err := c.getOrPost(ctx, "/api/"+string(request.Kind), parameters)
	if refused, ok := errors.AsType[*RefusedError](err); ok {
		return false, nil, refused.ofReport()
	}
	if err != nil {
		return false, nil, err
	}
	return c.copyAnswer(w, response, false)
}

// longestURL is well within what proxies take.
const longestURL = 4000

// getOrPost sends long parameters as a form, unless the server is too old to take one.
func (c *Client) getOrPost(ctx context.Context, route string, parameters url.Values) (*http.Response, error) {
	if form := parameters.Encode(); len(form) > longestURL {
		response, err := c.Do(ctx, http.MethodPost, route, nil, api.FormType, strings.NewReader(form))
		if refused, ok := errors.AsType[*RefusedError](err); !ok || refused.Status != http.StatusMethodNotAllowed {
			return response, err
		}
	}
	return c.Do(ctx, http.MethodGet, route, parameters, "", nil)
}

func (e *RefusedError) ofReport() error {
	var refusal struct {
		Error struct {
			report.ThingError
			Excerpt string
		}
	}
	switch {
	case json.Unmarshal(e.body, &refusal) != nil:
		return e
	case refusal.Error.Thing != "":
		return &refusal.Error.ThingError
	case e.Column > 0:
		source, caret, _ := strings.Cut(refusal.Error.Excerpt, "\n")
		return &syntax.Error{Message: e.Message, Line: e.Line, Column: max(len(caret), 1), Source: plaintext.Printable(source)}
	case e.Status == http.StatusNotFound:
		return errors.New("this server makes no reports, so it is older than this program; pets query works with it")
	default:
		return e
	}
}
