// Package store is the embedded triple store, a source of edges for the walk.
//
// A Disk lives in a folder and takes writes. It numbers its terms, and keeps the
// triples in the three orders of package index.
//
// A Disk is a few layers: files that never change, each with terms and triples
// of its own. It holds the triples that an odd number of layers have. So a write
// is a new layer of the triples that come or go, and any layers can be merged.
// Such a stack of layers has all the triples, and another those of each feed.
// The manifest lists the layers, and replacing it is what makes a write count.
package store
