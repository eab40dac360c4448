# The example network, each server with its data in the embedded store:
#
#   docker compose up --build
#
# Then open http://127.0.0.1:8080. The servers find each other by the hasIP
# values in their data, "a", "b" and "c", which are the names of the services.
name: pets

x-server: &server
  build: ..
  read_only: true
  tmpfs: [/tmp] # workbooks and large files are read by way of it
  cap_drop: [ALL]
  sysctls:
    net.ipv4.ip_unprivileged_port_start: 80
  environment:
    NO_PROXY: a,b,c # Docker may pass in the machine's HTTP_PROXY

services:
  a:
    <<: *server
    command: serve --name a --data /example/a.ttl --data /example/ontology.ttl

  b:
    <<: *server
    command: serve --name b --data /example/b.ttl --data /example/ontology.ttl

  c:
    <<: *server
    command: serve --name c --data /example/c.ttl --data /example/ontology.ttl
    ports: ["127.0.0.1:${PETS_PORT:-8080}:80"]
    depends_on:
      a: { condition: service_healthy }
      b: { condition: service_healthy }
