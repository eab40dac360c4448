package pgtest

import (
	"regexp"
	"time"
)

var loggedStatement = regexp.MustCompile(`LOG:  (?:execute [^:]*|statement): (.*)`)

// Statements returns the first lines of those that the server's own log shows during some work.
func (c *Cluster) Statements(work func()) (statements []string, err error) {
	if err := c.Set("log_parameter_max_length", "0"); err != nil {
		return nil, err
	} else if err := c.Set("log_statement", "all"); err != nil {
		return nil, err
	}
	before := len(c.Log())
	work()
	for _, found := range loggedStatement.FindAllStringSubmatch(c.Log()[before:], -1) {
		statements = append(statements, found[1])
	}
	return statements, c.Set("log_statement", "none")
}

// Set changes a setting. A session takes it up before its next statement.
func (c *Cluster) Set(name, value string) error {
	_, err := c.SQL("ALTER SYSTEM SET " + name + " = '" + value + "'")
	if err == nil {
		_, err = c.SQL("SELECT pg_reload_conf()")
	}
	for shown := ""; err == nil; time.Sleep(5 * time.Millisecond) {
		if shown, err = c.SQL("SHOW " + name); shown == value {
			break
		}
	}
	return err
}
