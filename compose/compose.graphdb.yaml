# The example network, each server in front of a GraphDB of its own:
#
#   docker compose -f compose.graphdb.yaml up --build
#
# Then open http://127.0.0.1:8080. Each load service waits for its GraphDB, makes
# the repository, uploads the data and ends; only then does the server start.
name: pets-graphdb

x-graphdb: &graphdb
  image: ontotext/graphdb:10.8.14 # version 11 needs a licence file
  environment:
    GDB_HEAP_SIZE: 1g

x-load: &load
  build: ..
  cap_drop: [ALL]
  healthcheck: { disable: true }

x-server: &server
  build: ..
  read_only: true
  tmpfs: [/tmp] # workbooks and large files are read by way of it
  cap_drop: [ALL]
  sysctls:
    net.ipv4.ip_unprivileged_port_start: 80
  healthcheck:
    test: [CMD, pets, health, --ready]

x-variables: &variables
  GRAPHDB_REPOSITORY: minecraft
  CASHING: ${CASHING:-FALSE}
  PETS_PREFIX: "=http://example.org/minecraft#" # for bare names
  NO_PROXY: a,b,c,graphdb-a,graphdb-b,graphdb-c # Docker may pass in the machine's HTTP_PROXY

services:
  graphdb-a: *graphdb

  load-a:
    <<: *load
    command: load --wait 5m /example/a.ttl /example/ontology.ttl
    environment: &variables-a
      <<: *variables
      GRAPHDB_HOSTNAME: graphdb-a
    depends_on: [graphdb-a]

  a:
    <<: *server
    command: serve --name a
    environment: *variables-a
    depends_on:
      load-a: { condition: service_completed_successfully }

  graphdb-b: *graphdb

  load-b:
    <<: *load
    command: load --wait 5m /example/b.ttl /example/ontology.ttl
    environment: &variables-b
      <<: *variables
      GRAPHDB_HOSTNAME: graphdb-b
    depends_on: [graphdb-b]

  b:
    <<: *server
    command: serve --name b
    environment: *variables-b
    depends_on:
      load-b: { condition: service_completed_successfully }

  graphdb-c: *graphdb

  load-c:
    <<: *load
    command: load --wait 5m /example/c.ttl /example/ontology.ttl
    environment: &variables-c
      <<: *variables
      GRAPHDB_HOSTNAME: graphdb-c
    depends_on: [graphdb-c]

  c:
    <<: *server
    command: serve --name c
    environment: *variables-c
    ports: ["127.0.0.1:${PETS_PORT:-8080}:80"]
    depends_on:
      load-c: { condition: service_completed_successfully }
      a: { condition: service_healthy }
      b: { condition: service_healthy }
