package input

import "pets/internal/input/format"

var otherFormats []format.Format
