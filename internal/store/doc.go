// Package store is the embedded triple store, a source of edges for the walk.
//
// A Memory is built once from files and never changes. A Disk lives in a folder
// and takes writes. Both number their terms and keep the triples in three orders
// (SPO, POS, OSP), so the answer to any pattern lies together in one of them.
//
// A Disk is a few layers: files that never change, each with terms and triples
// of its own. It holds the triples that an odd number of layers have. So a write
// is a new layer of the triples that come or go, and any layers can be merged.
// The manifest lists the layers, and replacing it is what makes a write count.
package store
