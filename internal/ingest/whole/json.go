package whole

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"pets/internal/ingest/format"
)

// maxDecodedDepth bounds the work of decoders that scan a value again at each level.
const maxDecodedDepth = 100

// CheckJSON refuses what is not one JSON value, and what would lose data in decoding.
func CheckJSON(data []byte) error { return checkJSON(data, math.MaxInt) }

func checkJSON(data []byte, maxDepth int) error {
	if err := CheckUTF8(data); err != nil {
		return err
	}
	if json.Valid(data) {
		return checkObjects(data, maxDepth)
	}
	err := json.Unmarshal(data, new(any))
	if malformed, ok := errors.AsType[*json.SyntaxError](err); ok {
		return format.ErrorOn(LineAt(data, int(malformed.Offset)-1), "the JSON is not well formed: %v", err)
	}
	return err
}

// checkObjects finds an object of valid JSON that lies too deep, or has a key twice.
func checkObjects(data []byte, maxDepth int) error {
	var open []map[string]bool
	var start, end int // of the last string
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '{':
			if open = append(open, map[string]bool{}); len(open) > maxDepth {
				return format.ErrorOn(LineAt(data, i), "objects nest more than %d deep, which is the limit", maxDepth)
			}
		case '}':
			open = open[:len(open)-1]
		case '"':
			for start, i = i, i+1; data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
			end = i + 1
		case ':':
			keys, key := open[len(open)-1], string(data[start:end])
			if keys[key] {
				return format.ErrorOn(LineAt(data, start), "the key %.80s stands twice in one object, so one value would be lost", key)
			}
			keys[key] = true
		}
	}
	return nil
}

// DecodeJSON decodes an object. An error names the line of the member, or of the
// item in a member's list, that is at fault.
func DecodeJSON[T any](data []byte) (*T, error) {
	if err := checkJSON(data, maxDecodedDepth); err != nil {
		return nil, err
	}
	value, err := decode[T](data)
	if err == nil {
		return value, nil
	}
	// Offsets in the errors of nested decoders are not the file's, so each part is tried alone.
	for part := range partsOf(data) {
		if _, err := decode[T](part.alone); err != nil {
			return nil, format.ErrorOn(LineAt(data, part.offset), "%s: %v", part.name, err)
		}
	}
	return nil, err
}

func decode[T any](data []byte) (*T, error) {
	value := new(T)
	err := format.Guard(func() error { return json.Unmarshal(data, value) })
	if misfit, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("%q cannot be a JSON %s", misfit.Field, misfit.Value)
	}
	return value, err
}

// part is a member of the outermost object, or an item of a member that is a list.
type part struct {
	name   string
	offset int
	alone  []byte // a document that has nothing else
}

func partsOf(data []byte) func(yield func(part) bool) {
	return func(yield func(part) bool) {
		members := inside(data)
		for members.More() {
			token, _ := members.Token()
			key, isKey := token.(string)
			value, offset := nextValue(members)
			if !isKey || len(value) == 0 {
				return
			}
			quoted, _ := json.Marshal(key)
			if value[0] != '[' {
				if !yield(part{key, offset, fmt.Appendf(nil, "{%s:%s}", quoted, value)}) {
					return
				}
				continue
			}
			for items, n := inside(value), 1; items.More(); n++ {
				item, within := nextValue(items)
				if !yield(part{fmt.Sprintf("item %d of %s", n, key), offset + within, fmt.Appendf(nil, "{%s:[%s]}", quoted, item)}) {
					return
				}
			}
		}
	}
}

// inside returns a decoder that has passed the opening bracket of valid JSON.
func inside(data []byte) *json.Decoder {
	decoder := json.NewDecoder(bytes.NewReader(data))
	_, _ = decoder.Token()
	return decoder
}

func nextValue(decoder *json.Decoder) (value json.RawMessage, offset int) {
	_ = decoder.Decode(&value)
	return value, int(decoder.InputOffset()) - len(value)
}
