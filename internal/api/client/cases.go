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
	"pets/internal/node/cases"
	"pets/internal/query"
	"pets/internal/query/report"
)

// Cases lists the server's.
func (c *Client) Cases(ctx context.Context) (api.CaseList, error) {
	return call[api.CaseList](ctx, c, http.MethodGet, api.RouteCases, nil, nil)
}

// OpenCase takes the recall, and the route's other parameters. Its errors are those of Report.
func (c *Client) OpenCase(ctx context.Context, request report.Request, options query.Options, form url.Values) (opened cases.Summary, err error) {
	parameters := request.Parameters()
	maps.Copy(parameters, walkParameters(options))
	maps.Copy(parameters, form)
	err = c.postForm(ctx, api.RouteCases, parameters, &opened)
	if refused, ok := errors.AsType[*RefusedError](err); ok {
		if unclear := refused.ofReport(); refused.Status != http.StatusNotFound || errors.As(unclear, new(*report.ThingError)) {
			err = unclear
		}
	}
	return opened, err
}

// ActOnCase posts a form to one of the routes below a case, such as notify.
func (c *Client) ActOnCase(ctx context.Context, id, action string, form url.Values, answer any) error {
	return c.postForm(ctx, api.RouteCases+"/"+url.PathEscape(id)+"/"+action, form, answer)
}

func (c *Client) postForm(ctx context.Context, route string, form url.Values, answer any) error {
	response, err := c.Do(ctx, http.MethodPost, route, nil, api.FormType, strings.NewReader(form.Encode()))
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if err := json.NewDecoder(response.Body).Decode(answer); err != nil {
		return fmt.Errorf("the answer of %s broke off, so it may or may not have been done: %w", c.base.Redacted(), err)
	}
	return nil
}

// ShowCase copies a case to w, and says whether its report is complete.
func (c *Client) ShowCase(ctx context.Context, id string, parameters url.Values, w io.Writer) (complete bool, err error) {
	response, err := c.Do(ctx, http.MethodGet, api.RouteCases+"/"+url.PathEscape(id), parameters, "", nil)
	if err != nil {
		return false, err
	}
	defer response.Body.Close()
	_, err = io.Copy(w, response.Body)
	return response.Header.Get(api.TrailerComplete) == "true", err
}
