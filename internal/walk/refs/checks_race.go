//go:build race

package refs

const checking = true
