// Package exampledata holds the example networks, built into the binary: one
// folder a network, one file or folder a server. The folder roles holds the
// access files of the food example, grants the same with hand-written grants, and
// exports and firms the logs that the manual uses.
package exampledata

import "embed"

// Files holds the networks and the node ontology.
//
//go:embed ontology.ttl */*
var Files embed.FS
