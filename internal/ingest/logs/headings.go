package logs

import "pets/internal/ingest/table"

func looksLikeLog(raw table.Raw) error { return nil }
