//go:build !race

package refs

// checking is set in race builds, which hold each thing that is remembered across queries to the name's text.
const checking = false
