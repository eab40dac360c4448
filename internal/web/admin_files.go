package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"pets/internal/api"
	"pets/internal/ingest/logs"
	"pets/internal/node/admin"
	"pets/internal/query"
)

// isFileUpload tells the routes whose body is a file.
func isFileUpload(r *http.Request) bool {
	return strings.HasPrefix(r.URL.Path, api.RouteFiles+"/") || strings.HasPrefix(r.URL.Path, api.RouteReadings+"/")
}

// withFile answers a request whose body is a file, and whose parameter mends says how to read it.
func withFile[Answer any](a adminRoutes, work func(context.Context, admin.Upload) (Answer, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		a.answering(func(r *http.Request) (_ any, err error) {
			body := newUpload(w, r, a.Node.Config.Limits.UploadBytes)
			file := admin.Upload{Name: nameInPath(r, "*"), Body: body}
			if isStored, err := query.ParseSwitch(r.URL.Query(), "stored"); err != nil {
				return nil, &admin.Refusal{Code: admin.Invalid, Message: err.Error()}
			} else if isStored {
				file.Body = nil
			}
			if mends := r.URL.Query().Get("mends"); mends != "" {
				if file.Mends, err = decodeRequest[logs.Mends](strings.NewReader(mends)); err != nil {
					return nil, err
				}
			}
			answer, err := work(r.Context(), file)
			if errors.As(body.failure, new(*http.MaxBytesError)) {
				err = &admin.Refusal{Code: admin.TooLarge, Message: fmt.Sprintf("the file is larger than %d bytes: copy it into the data folder", body.limit)}
			} else if body.failure != nil {
				err = &admin.Refusal{Code: admin.Invalid, Message: "the upload broke off, so nothing was changed"}
			}
			return answer, err
		})(w, r)
	}
}

func (a adminRoutes) removeFile(r *http.Request) (any, error) {
	return a.overviewUnless(r, a.RemoveFile(r.Context(), nameInPath(r, "*")))
}
