package main

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

const healthTimeout = 5 * time.Second

func healthCommand() *cobra.Command {
	var ready bool
	var remote remoteFlags
	command := &cobra.Command{
		Use:   "health [URL]",
		Short: "Ask a server whether it is alive",
		Long: `Exit with 0 if a server is alive, and with 1 if not. This is the health check of
the container image, which has no curl. Without a URL it asks the server that
"pets serve" starts on this machine with the same PETS_LISTEN and PETS_TLS_CERT.`,
		Example: `  pets health
  pets health --ready http://127.0.0.1:8080`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			// A server's certificate does not name its loopback address, and nothing secret is sent.
			base, trust := ownURL(), &tls.Config{InsecureSkipVerify: true}
			if given := append(args, remote.server)[0]; given != "" {
				base = strings.TrimSuffix(given, "/")
				if trust, err = remote.trust(); err != nil {
					return err
				}
			}
			route := "/healthz"
			if ready {
				route = "/readyz"
			}
			transport := &http.Transport{DisableKeepAlives: true, TLSClientConfig: trust}
			return probe(command, &http.Client{Transport: transport, Timeout: healthTimeout}, base+route)
		},
	}
	command.Flags().BoolVar(&ready, "ready", false, "also require that its data source answers")
	remote.registerHome(command.Flags())
	remote.registerCA(command.Flags())
	return command
}

func ownURL() string {
	scheme, address := "http://", cmp.Or(os.Getenv(variableOf("listen")), defaultAddress)
	if os.Getenv(variableOf("tls-cert")) != "" {
		scheme = "https://"
	}
	return scheme + withHost(address, "127.0.0.1")
}

func probe(command *cobra.Command, client *http.Client, url string) error {
	request, err := http.NewRequestWithContext(command.Context(), http.MethodGet, url, nil)
	if err != nil || request.URL.Host == "" {
		return wrongCallf("give a URL such as http://%s", defaultAddress)
	}
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		body, _ := io.ReadAll(io.LimitReader(response.Body, 500)) // the status says enough without it
		return fmt.Errorf("%s: %s", response.Status, strings.TrimSpace(string(body)))
	}
	_, err = fmt.Fprintln(command.OutOrStdout(), "ok")
	return err
}
