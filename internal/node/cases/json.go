package cases

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
)

// WriteJSON writes the report's fields, and those of the case beside them. What is unheard follows the other rows and shipments, and says so.
func (f *File) WriteJSON(w io.Writer) error {
	var fields, ofCase map[string]json.RawMessage
	if err := json.Unmarshal(f.report.JSON, &fields); err != nil {
		return err
	} else if err := json.Unmarshal(encode(f), &ofCase); err != nil {
		return err
	} else if err := addUnheard(fields, f.report.Unheard); err != nil {
		return err
	}
	maps.Copy(fields, ofCase)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(fields)
}

func addUnheard(fields map[string]json.RawMessage, unheard contents) error {
	if len(unheard.Rows)+len(unheard.Shipments) == 0 {
		return nil
	}
	rows := 0
	for name, entries := range map[string][]entry{"rows": unheard.Rows, "shipments": unheard.Shipments} {
		var list []json.RawMessage
		if err := json.Unmarshal(fields[name], &list); err != nil {
			return err
		} else if name == "rows" {
			rows = len(list)
		}
		for _, e := range entries {
			list = append(list, append([]byte(`{"unheard":true,`), bytes.TrimPrefix(e.whole, []byte("{"))...))
		}
		fields[name] = encode(listOf(list))
	}
	// Links number the rows, and after them the events.
	var links []map[string]any
	err := json.Unmarshal(fields["links"], &links)
	for _, link := range links {
		for _, end := range []string{"from", "to"} {
			if place, _ := link[end].(float64); int(place) >= rows {
				link[end] = int(place) + len(unheard.Rows)
			}
		}
	}
	fields["links"] = encode(listOf(links))
	return err
}
