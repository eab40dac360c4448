package web

import (
	"errors"
	"mime"
	"net/http"
	"net/url"

	"pets/internal/query"
	"pets/internal/query/report"
)

func (q queryRoutes) answerReport(kind report.Kind) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !checkQuerySize(w, r.URL.RawQuery, q.node.Config.Limits) {
			return
		}
		request, options, format, err := readReportRequest(kind, r)
		if err != nil {
			refuse(w, http.StatusBadRequest, "%v", err)
			return
		}
		made, err := sessionOf(r).Report(r.Context(), request, options)
		if err != nil {
			refuseReport(w, err)
			return
		}
		header, outcome := w.Header(), made.Outcome()
		header.Set("Content-Type", format.ContentType())
		header.Set("Cache-Control", "no-store")
		header.Set("Pets-Query", options.ID.String())
		if format == report.CSV || format == report.XLSX {
			header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": made.FileName(format)}))
		}
		setTrailers(w, outcome) // as headers, since nothing is written yet
		err = made.Write(w, format)
		q.record(r, options, outcome, err)
		if err != nil {
			panic(http.ErrAbortHandler) // else a part would pass for the whole
		}
	}
}

func readReportRequest(kind report.Kind, r *http.Request) (request report.Request, options query.Options, format report.Format, err error) {
	parameters, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return request, options, format, errors.New("the URL's parameters are not percent-encoded")
	}
	if format = report.Negotiate(r.Header.Get("Accept")); parameters.Get("format") != "" {
		if format, err = report.ParseFormat(parameters.Get("format")); err != nil {
			return request, options, format, err
		}
	}
	if request, err = report.ParseRequest(kind, parameters); err == nil {
		options, err = walkOptions(r, parameters)
	}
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
