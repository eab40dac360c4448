// Package store is the embedded triple store, a source of edges for the walk.
//
// A Memory is built once from files and never changes. A Disk lives in a folder
// and takes writes. Both keep the triples in three orders (SPO, POS, OSP), so
// the answer to any pattern lies together in one of them.
package store
