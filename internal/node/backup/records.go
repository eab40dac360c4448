package backup

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"pets/internal/source"
)

// savedRecord has no version, which is a store's own.
type savedRecord struct {
	Key   string `json:"key"`
	Value []byte `json:"value"`
}

func writeRecords(out io.Writer, records []source.Record) {
	for _, record := range records {
		line, _ := json.Marshal(savedRecord{record.Key, record.Value}) // text and bytes cannot fail
		fmt.Fprintf(out, "%s%s\n", recordMark, line)
	}
}

func parseRecord(line string) (source.Record, error) {
	var saved savedRecord
	if err := json.Unmarshal([]byte(line[len(recordMark):]), &saved); err != nil {
		return source.Record{}, err
	} else if saved.Value == nil {
		return source.Record{}, errors.New("a record has no value")
	}
	record := source.Record{Key: saved.Key, Value: saved.Value}
	return record, source.CheckRecords([]source.Record{record})
}

// addRecords saves those whose keys are free, since a stored one is likely to be newer. It counts the others that differ.
func addRecords(ctx context.Context, records source.Records, given map[string][]byte) (differing int, err error) {
	for {
		stored, err := records.Records(ctx, "")
		if err != nil {
			return 0, err
		}
		for _, record := range stored {
			if value, isGiven := given[record.Key]; isGiven && !bytes.Equal(value, record.Value) {
				differing++
			}
			delete(given, record.Key)
		}
		var missing []source.Record
		for key, value := range given {
			missing = append(missing, source.Record{Key: key, Value: value})
		}
		if err := records.Save(ctx, missing...); !errors.Is(err, source.ErrOvertaken) {
			return differing, err
		}
	}
}
