#!/bin/sh
# Does what the image postgres does with its variables, by this machine's PostgreSQL.
set -eu
for programs in /usr/lib/postgresql/*/bin; do PATH=$programs:$PATH; done
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
echo "$POSTGRES_PASSWORD" >"$folder/password"
chown -R nobody "$folder"
cd "$folder"
as="setpriv --reuid=nobody --regid=65534 --clear-groups"
$as initdb -D data --no-sync --locale=C --auth=scram-sha-256 --username="$POSTGRES_USER" --pwfile=password
echo "host all all all scram-sha-256" >>data/pg_hba.conf
echo "CREATE DATABASE $POSTGRES_USER" | $as postgres --single -D data postgres
$as postgres -D data -k "$folder" -h '*' &
trap 'kill -INT $!; wait $!; exit $?' TERM
wait $!
