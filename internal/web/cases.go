package web

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"pets/internal/api"
	"pets/internal/node"
	"pets/internal/node/cases"
	"pets/internal/policy/access"
	"pets/internal/query"
	"pets/internal/query/report"
)

// caseRoutes are those of a firm's own people.
type caseRoutes struct{ node *node.Node }

func (c caseRoutes) route(known chi.Router, admit func(http.Handler) http.Handler) {
	door, one := door(c), api.RouteCases+"/{id}"
	staff := known.With(door.needs(access.Cases), admit, middleware.Compress(gzip.BestSpeed, "application/json"), middleware.SetHeader("Cache-Control", "no-store"))
	staff.With(door.needs(access.Read), withoutGrant, door.openSession).Post(api.RouteCases, c.answering(http.StatusCreated, c.open))
	staff.Get(api.RouteCases, c.answering(http.StatusOK, c.list))
	staff.Get(one, c.show)
	staff.Get(one+"/notices", c.answering(http.StatusOK, func(r *http.Request, _ url.Values) (any, error) {
		return c.node.Cases.Detail(r.Context(), callerOf(r), idOf(r))
	}))
	staff.Post(one+"/notify", c.answering(http.StatusOK, c.notify))
	staff.Post(one+"/reply", c.answering(http.StatusOK, c.reply))
	staff.Post(one+"/letters", c.answering(http.StatusOK, c.letters))
	staff.Post(one+"/close", c.answering(http.StatusOK, func(r *http.Request, _ url.Values) (any, error) {
		return c.node.Cases.Close(r.Context(), callerOf(r), idOf(r))
	}))
}

func idOf(r *http.Request) string { return chi.URLParam(r, "id") }

// answering gives some work the parameters of the URL and the form, and answers with its result as JSON.
func (c caseRoutes) answering(status int, work func(*http.Request, url.Values) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		parameters, ok := readReportParameters(w, r, c.node.Config.Limits)
		if !ok {
			return
		}
		answer, err := work(r, parameters)
		if bound(w, 0); err != nil {
			refuseCase(w, err)
		} else {
			writeJSON(w, status, answer)
		}
	}
}

func refuseCase(w http.ResponseWriter, err error) {
	if refused, is := errors.AsType[*cases.Error](err); is {
		refuse(w, refused.Code.Status(), "%s", refused.Message)
	} else {
		refuseReport(w, err)
	}
}

func invalid(err error) error { return &cases.Error{Code: cases.Invalid, Message: err.Error()} }

func (c caseRoutes) list(r *http.Request, _ url.Values) (any, error) {
	list, err := c.node.Cases.List(r.Context(), callerOf(r))
	return api.CaseList{Cases: list}, err
}

func (c caseRoutes) open(r *http.Request, form url.Values) (any, error) {
	o := cases.Opening{Subject: cases.Subject{Reason: form.Get("reason"), Severity: form.Get("severity")}, Contact: form.Get("contact")}
	var errs [4]error
	o.Request, errs[0] = report.ParseRequest(report.Recall, form)
	o.Options, errs[1] = walkOptions(r, form)
	o.Mock, errs[2] = query.ParseSwitch(form, "mock")
	o.Named, errs[3] = query.ParseSwitch(form, "named")
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, invalid(err)
	}
	return c.node.Cases.Open(r.Context(), callerOf(r), o)
}

func (c caseRoutes) notify(r *http.Request, form url.Values) (any, error) {
	doubtful, err := query.ParseSwitch(form, "doubtful")
	if err != nil {
		return nil, invalid(err)
	}
	return c.node.Cases.Notify(r.Context(), callerOf(r), idOf(r), cases.Telling{To: form["to"], Doubtful: doubtful, Reason: form.Get("reason"), Contact: form.Get("contact")})
}

func (c caseRoutes) reply(r *http.Request, form url.Values) (any, error) {
	switch answer, err := cases.ParseAnswer(form); {
	case err != nil:
		return nil, err
	case form.Get("for") != "" && form.Get("to") != "":
		return nil, invalid(errors.New("a reply is this firm's, to a supplier, or is entered for a receiver; not both"))
	case form.Get("for") != "":
		return c.node.Cases.Enter(r.Context(), callerOf(r), idOf(r), form.Get("for"), answer)
	default:
		return c.node.Cases.Reply(r.Context(), callerOf(r), idOf(r), form.Get("to"), answer)
	}
}

func (c caseRoutes) letters(r *http.Request, form url.Values) (any, error) {
	address := url.URL{Scheme: map[bool]string{false: "http", true: "https"}[r.TLS != nil], Host: r.Host}
	letters, err := c.node.Cases.Letters(r.Context(), callerOf(r), idOf(r), form["to"], address.String())
	return api.LetterList{Letters: letters}, err
}

func (c caseRoutes) show(w http.ResponseWriter, r *http.Request) {
	parameters := r.URL.Query()
	format := report.Format(cmp.Or(parameters.Get("format"), string(report.JSON)))
	if format == "text" {
		format = report.Tree
	}
	write := map[report.Format]func(*cases.File, io.Writer) error{
		report.JSON: (*cases.File).WriteJSON, report.Tree: (*cases.File).WriteText, report.XLSX: (*cases.File).WriteWorkbook,
	}[format]
	version, err := strconv.ParseUint(cmp.Or(parameters.Get("version"), "0"), 10, 30)
	if write == nil || err != nil {
		refuse(w, http.StatusBadRequest, "a case's format is json, text or xlsx, and its version is a number")
		return
	}
	var body bytes.Buffer
	file, err := c.node.Cases.File(r.Context(), callerOf(r), idOf(r), int(version))
	if err == nil {
		err = write(file, &body)
	}
	if bound(w, 0); err != nil {
		refuseCase(w, err)
		return
	}
	w.Header().Set("Content-Type", format.ContentType())
	if w.Header().Set(api.TrailerComplete, strconv.FormatBool(file.Complete)); format == report.XLSX {
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": file.FileName()}))
	}
	_, _ = body.WriteTo(w) // it fails only if the caller has left
}
