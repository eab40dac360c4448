package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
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
	"pets/internal/walk/result"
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
	var passedOver []string
	if response.Header.Get(api.HeaderInTime) == "" {
		passedOver = c.passedOver(request)
	}
	if format == report.Tree { // a tree holds its own notes
		for _, note := range passedOver {
			_, _ = fmt.Fprintln(w, note) // copying meets the error too
		}
	}
	complete, notes, err = c.copyAnswer(w, response, false)
	return complete, append(notes, passedOver...), err
}

// passedOver warns of what a server of an earlier release does not know of a request.
func (c *Client) passedOver(request report.Request) (notes []string) {
	if !request.AnyTime {
		notes = append(notes, "warning: "+result.Warning{Code: result.NotInTime, Server: c.base.Redacted()}.Message())
	}
	if request.From != "" || request.To != "" || request.By != "" && request.By != report.ByThing {
		notes = append(notes, fmt.Sprintf("warning: server %s is of an earlier release and knows no from, to or by, so this lists the things of all days", c.base.Redacted()))
	}
	return notes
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

// Shown copies to w the report of all that a partner's role shows it.
func (c *Client) Shown(ctx context.Context, partner string, request report.Request, format report.Format, w io.Writer) (notes []string, err error) {
	parameters := request.Parameters()
	parameters.Set("kind", string(request.Kind))
	parameters.Set("format", string(format))
	response, err := c.getOrPost(ctx, api.RouteAdminPartners+"/"+url.PathEscape(partner)+api.Shown, parameters)
	if err != nil {
		return nil, err
	}
	_, notes, err = c.copyAnswer(w, response, false)
	return notes, err
}
