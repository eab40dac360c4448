package postgres

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	defaultSchema      = "pets"
	defaultConnections = 16
	defaultPatience    = 5 * time.Second
)

var (
	urlStart   = regexp.MustCompile(`^(?i)postgres(ql)?://`)
	schemaName = regexp.MustCompile(`^[a-z_][a-z0-9_]{0,62}$`)

	// errBadURL quotes nothing, since a password may be anywhere in a faulty one.
	errBadURL = errors.New("the URL of the store must be like postgres://USER@HOST:PORT/DATABASE?sslmode=verify-full, " +
		"with valid options and readable files, and with any of @ / ? # % in a password percent-encoded")
)

// IsURL tells a database from a folder.
func IsURL(store string) bool { return urlStart.MatchString(store) }

// sessionSettings win over the database's own.
var sessionSettings = map[string]string{
	// A statement sees what was committed before it, also within a pipeline.
	"default_transaction_isolation": "read committed",
	// Each statement has one good plan, and the statistics know nothing of a load that is under way.
	"plan_cache_mode": "force_generic_plan", "enable_seqscan": "off", "enable_bitmapscan": "off", "jit": "off", "idle_session_timeout": "0", "max_parallel_workers_per_gather": "0",
}

// sessionDefaults free the turn to write that a vanished or frozen server has held.
var sessionDefaults = map[string]string{
	"application_name": "pets", "idle_in_transaction_session_timeout": "10min",
	"tcp_keepalives_idle": "10", "tcp_keepalives_interval": "5", "tcp_keepalives_count": "3", "tcp_user_timeout": "30000",
}

func parseURL(address string) (config *pgxpool.Config, schema string, err error) {
	rest := urlStart.ReplaceAllString(address, "")
	if end := strings.IndexAny(rest, "/?#"); rest == address || strings.Contains(rest, "#") || strings.Count(rest, "@") > 1 || end >= 0 && strings.Contains(rest[end:], "@") {
		return nil, "", errBadURL // else the end of a password would pass for a host or a database
	}
	if config, err = pgxpool.ParseConfig("postgres://" + rest); err != nil {
		return nil, "", errBadURL
	}
	connection, settings := config.ConnConfig, config.ConnConfig.RuntimeParams
	if schema = cmp.Or(settings["schema"], defaultSchema); !schemaName.MatchString(schema) {
		return nil, "", errors.New("the schema of the store must be named in small letters, digits and _")
	}
	delete(settings, "schema")
	connection.RuntimeParams = maps.Clone(sessionDefaults)
	maps.Copy(connection.RuntimeParams, settings)
	maps.Copy(connection.RuntimeParams, sessionSettings)
	connection.RuntimeParams["search_path"] = `"` + schema + `"`
	_, query, _ := strings.Cut(rest, "?")
	if options, _ := url.ParseQuery(query); !options.Has("pool_max_conns") { // pgx has parsed it
		config.MaxConns = defaultConnections
	}
	connection.ConnectTimeout = cmp.Or(connection.ConnectTimeout, defaultPatience)
	connection.DialFunc = (&net.Dialer{Timeout: connection.ConnectTimeout, Control: limitSilence,
		KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 5 * time.Second, Interval: 5 * time.Second, Count: 3}}).DialContext
	// A standby may lack writes that have been acknowledged.
	connection.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsPrimary
	return config, schema, nil
}

// nameOf is a URL without its secrets.
func nameOf(config *pgconn.Config, schema string) string {
	hosts := []string{net.JoinHostPort(config.Host, fmt.Sprint(config.Port))}
	for _, other := range config.Fallbacks {
		hosts = append(hosts, net.JoinHostPort(other.Host, fmt.Sprint(other.Port)))
	}
	name := fmt.Sprintf("postgres://%s@%s/%s", config.User, strings.Join(slices.Compact(hosts), ","), config.Database)
	if schema != defaultSchema {
		name += "?schema=" + schema
	}
	return name
}
