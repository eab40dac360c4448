package web

import (
	"errors"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"pets/internal/api"
	"pets/internal/node"
	"pets/internal/node/audit"
	"pets/internal/query"
	"pets/internal/query/report"
)

func (q queryRoutes) answerReport(kind report.Kind) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		parameters, ok := readReportParameters(w, r, q.node.Config.Limits)
		if !ok {
			return
		}
		request, options, format, err := readReportRequest(kind, r, parameters)
		if err != nil {
			refuse(w, http.StatusBadRequest, "%v", err)
			return
		}
		made, err := sessionOf(r).Report(r.Context(), request, options)
		if err != nil {
			refuseReport(w, err)
			return
		}
		w.Header().Set(api.HeaderInTime, strconv.FormatBool(!request.AnyTime))
		w.Header().Set("Pets-Query", options.ID.String())
		err = writeReport(w, made, format)
		q.record(r, options, made.Outcome(), err)
		if err != nil {
			panic(http.ErrAbortHandler) // else a part would pass for the whole
		}
	}
}

func writeReport(w http.ResponseWriter, made *report.Report, format report.Format) error {
	header := w.Header()
	header.Set("Content-Type", format.ContentType())
	header.Set("Cache-Control", "no-store")
	if format == report.CSV || format.IsWorkbook() {
		header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": made.FileName(format)}))
	}
	setTrailers(w, made.Outcome()) // as headers, since nothing is written yet
	return made.Write(w, format)
}

// queriesPerForm makes room in a form for some ten thousand bar codes.
const queriesPerForm = 16

// readReportParameters takes those of the URL and of a form, in which only the things may be longer than a query.
func readReportParameters(w http.ResponseWriter, r *http.Request, limits node.Limits) (parameters url.Values, ok bool) {
	text := r.URL.RawQuery
	if !checkQuerySize(w, text, limits) {
		return nil, false
	}
	if r.Method == http.MethodPost {
		if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != api.FormType && r.ContentLength != 0 {
			refuse(w, http.StatusUnsupportedMediaType, "the body must be %s", api.FormType)
			return nil, false
		}
		form, ok := readBody(w, r, queriesPerForm*limits.QueryBytes)
		if !ok {
			return nil, false
		}
		text += "&" + form
		asked, _ := url.QueryUnescape(strings.Trim(text, "&"))
		audit.Of(r.Context()).Text = cut(asked)
	}
	parameters, err := url.ParseQuery(text)
	if err != nil {
		refuse(w, http.StatusBadRequest, "the parameters are not percent-encoded, or are too many: %v", err)
		return nil, false
	}
	others := maps.Clone(parameters)
	delete(others, "thing")
	return parameters, r.Method != http.MethodPost || checkQuerySize(w, others.Encode(), limits)
}

func readReportRequest(kind report.Kind, r *http.Request, parameters url.Values) (request report.Request, options query.Options, format report.Format, err error) {
	if format = report.Negotiate(r.Header.Get("Accept")); parameters.Get("format") != "" {
		if format, err = report.ParseFormat(parameters.Get("format")); err != nil {
			return request, options, format, err
		}
	}
	if request, err = report.ParseRequest(kind, parameters); err == nil {
		options, err = walkOptions(r, parameters)
	}
	request.ForFDA = format == report.FSMA204
	return request, options, format, err
}

func refuseReport(w http.ResponseWriter, err error) {
	unclear, isOfThing := errors.AsType[*report.ThingError](err)
	switch {
	case !isOfThing:
		refuseQuery(w, err)
	case unclear.Ambiguous:
		writeJSON(w, http.StatusConflict, map[string]any{"error": unclear})
	default:
		writeJSON(w, http.StatusNotFound, map[string]any{"error": unclear})
	}
}
