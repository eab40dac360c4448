package input

import (
	"pets/internal/input/cyclonedx"
	"pets/internal/input/format"
	"pets/internal/input/jsonld"
	"pets/internal/input/rdfxml"
	"pets/internal/input/spdx"
	"pets/internal/input/spdx3"
)

// otherFormats ends with JSON-LD, which takes any JSON that is left.
var otherFormats = []format.Format{
	cyclonedx.JSON, cyclonedx.XML, spdx3.Format, spdx.JSON, spdx.TagValue, rdfxml.Format, jsonld.Format,
}
