// Package media chooses among media types.
package media

import (
	"mime"
	"strconv"
	"strings"
)

// Negotiate returns the offer whose media type an Accept header likes best, the
// first of equals, and the fallback if it names none.
func Negotiate[T any](accept string, offers map[string]T, fallback T) T {
	best, bestQuality := fallback, 0.0
	for wanted := range strings.SplitSeq(accept, ",") {
		mediaType, parameters, _ := mime.ParseMediaType(wanted)
		quality, err := strconv.ParseFloat(parameters["q"], 64)
		if err != nil {
			quality = 1
		}
		if offer, known := offers[mediaType]; known && quality > bestQuality {
			best, bestQuality = offer, quality
		}
	}
	return best
}
