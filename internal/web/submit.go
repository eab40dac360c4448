package web

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"pets/internal/api"
	"pets/internal/query"
	"pets/internal/wire/type1"
)

var finalTTL = regexp.MustCompile(`#(\d+)\s*$`)

// answerSubmit is the route of the first implementation's page.
func (q queryRoutes) answerSubmit(w http.ResponseWriter, r *http.Request) {
	body, ok := readBody(w, r, q.node.Config.Limits.RequestBytes)
	if !ok {
		return
	}
	var request struct{ Data string }
	if err := json.Unmarshal([]byte(body), &request); err != nil || strings.TrimSpace(request.Data) == "" {
		refuse(w, http.StatusBadRequest, `the body must be JSON of the form {"data": "QUERY#TTL"}`)
		return
	}
	if !checkQuerySize(w, request.Data, q.node.Config.Limits) {
		return
	}
	var lines strings.Builder
	if outcome, err := q.submit(r, request.Data, &lines); err != nil {
		lines.WriteString(asComment(err))
	} else {
		w.Header().Set(api.TrailerComplete, strconv.FormatBool(outcome.Complete()))
	}
	writeJSON(w, http.StatusOK, map[string]string{"message": lines.String()})
}

func (q queryRoutes) submit(r *http.Request, text string, out io.Writer) (outcome query.Outcome, err error) {
	options := sessionOf(r).Options()
	options.BareLines = true
	if found := finalTTL.FindStringSubmatch(text); found != nil {
		text = strings.TrimSuffix(text, found[0])
		if options.TTL, err = query.ParseTTL(found[1]); err != nil {
			return outcome, err
		}
	}
	prepared, err := prepare(r, text)
	if err != nil {
		return outcome, err
	}
	outcome = q.run(r, prepared, options, out)
	if warning := type1.ReadingWarning(text); warning != "" {
		_, err = io.WriteString(out, asComment(errors.New("warning: "+warning)))
	}
	return outcome, err
}
