// Package postgres keeps a store in PostgreSQL, which any number of servers may share.
//
// A row holds one node's edges in one feed, and says in which revisions it counts. So a snapshot is
// a number, and holds no connection. Writes take turns, and replace the rows of the nodes that they touch.
package postgres
