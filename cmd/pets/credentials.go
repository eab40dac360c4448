package main

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"
)

// secret returns a value as it is given or, after an @, from a file, which keeps
// it out of the list of processes.
func secret(value string) (string, error) {
	path, inFile := strings.CutPrefix(value, "@")
	if !inFile {
		return value, nil
	}
	content, err := os.ReadFile(path)
	return strings.TrimSpace(string(content)), err
}

// trusting returns a TLS setting that trusts a private CA besides the system's.
func trusting(caFile string) (*tls.Config, error) {
	if caFile == "" {
		return nil, nil
	}
	certificates, err := os.ReadFile(caFile)
	if err != nil {
		return nil, err
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	if !roots.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("%s holds no certificate in PEM form", caFile)
	}
	return &tls.Config{RootCAs: roots}, nil
}
