package input

import (
	"pets/internal/input/epcis"
	"pets/internal/input/format"
)

var eventFormats = []format.Format{epcis.JSON, epcis.XML}
