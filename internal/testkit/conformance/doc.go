// Package conformance holds only tests. They hold paths, asked of real servers,
// to what others say that they mean: W3C's property-path tests, and Oxigraph.
package conformance
