package input

import "pets/internal/input/format"

var eventFormats []format.Format
