package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"pets/internal/ingest/format"
)

const (
	maxItemBytes = 16 << 20 // a row, or a shared text
	maxNesting   = 100
)

var errLongItem = fmt.Errorf("a row or a text is longer than %d MB", maxItemBytes>>20)

// eachToken refuses XML that is not well formed, or has an item without bounds.
func eachToken(file *zip.File, item string, visit func(xml.Token) error) error {
	content, err := file.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close()
	metered := &io.LimitedReader{R: content, N: maxItemBytes}
	decoder := format.NewXMLDecoder(metered)
	for depth, itemDepth, isEmpty := 0, 0, true; ; {
		token, err := decoder.Token()
		switch {
		case metered.N <= 0:
			return errLongItem
		case errors.Is(err, io.EOF) && !isEmpty:
			return nil
		case err != nil:
			return damaged(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if depth, isEmpty = depth+1, false; depth > maxNesting || token.Name.Local == item && itemDepth > 0 {
				return damaged(errors.New("its XML is nested too deep"))
			} else if token.Name.Local == item {
				itemDepth = depth
			}
		case xml.EndElement:
			if depth--; depth < itemDepth || itemDepth == 0 {
				metered.N, itemDepth = maxItemBytes, 0
			}
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

func attribute(start xml.StartElement, name string) string {
	for _, own := range start.Attr {
		if own.Name.Local == name {
			return own.Value
		}
	}
	return ""
}

func isTrue(value string) bool { return value == "1" || value == "true" }
