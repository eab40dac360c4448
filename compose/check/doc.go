// Package check tests the Dockerfile and the compose files without a container
// engine. It reads them with Docker's own parsers, runs the build's commands on
// this machine, and runs each service in a network namespace, with the image's
// files as its root. It is a module of its own, to keep those parsers out of PETS.
package check
