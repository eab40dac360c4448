package web

import (
	"cmp"
	"errors"
	"net/http"

	"pets/internal/node"
	"pets/internal/query/report"
)

// answerShown gives the report of all that a partner's role shows it.
func (a adminRoutes) answerShown(w http.ResponseWriter, r *http.Request) {
	parameters, name := r.URL.Query(), nameInPath(r, "name")
	kind := report.Kind(parameters.Get("kind"))
	parameters.Set("thing", name)
	request, err := report.ParseRequest(cmp.Or(kind, report.Recall), parameters)
	format, formatErr := report.ParseFormat(cmp.Or(parameters.Get("format"), string(report.Negotiate(r.Header.Get("Accept")))))
	if kind != "" && kind != report.Trace && kind != report.Recall {
		err = errors.New("the kind is trace or recall")
	}
	if err := cmp.Or(err, formatErr); err != nil {
		refuse(w, http.StatusBadRequest, "%v", err)
		return
	}
	request.Kind, request.ForFDA = kind, format == report.FSMA204
	switch made, err := a.Node.ShownTo(r.Context(), name, request); {
	case errors.Is(err, node.ErrNoRole):
		refuse(w, http.StatusNotFound, "%v", err)
	case err != nil:
		refuseReport(w, err)
	case writeReport(w, made, format) != nil:
		panic(http.ErrAbortHandler) // else a part would pass for the whole
	}
}
