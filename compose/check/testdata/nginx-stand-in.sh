#!/bin/sh
# Serves the site in the file $1 as the image nginx does, by this machine's nginx. $2 lists the hosts.
set -eu
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
{
  echo "daemon off; master_process off; pid $folder/pid; events {} http { access_log off;"
  for kind in client_body proxy fastcgi uwsgi scgi; do echo "${kind}_temp_path $folder/$kind;"; done
  sed "$(awk '{ print "s/server " $2 ";/server " $1 ";/" }' "$2")" "$1"
  echo "}"
} >"$folder/nginx.conf"
nginx -e stderr -c "$folder/nginx.conf" &
trap 'kill $!; wait $!; exit $?' TERM
wait $!
