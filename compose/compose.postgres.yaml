# One firm's two replicas over one PostgreSQL, behind nginx:
#
#   docker compose -f compose.postgres.yaml up --build
#
# Then open http://127.0.0.1:8080. The password and the token farm-staff are for show.
name: pets-postgres

x-pets: &pets
  build: ..
  read_only: true
  tmpfs: [/tmp] # large files are read by way of it
  cap_drop: [ALL]
  environment:
    PGPASSWORD: ${PETS_DATABASE_PASSWORD:-for-show}
    NO_PROXY: one,two,balancer # Docker may pass in the machine's HTTP_PROXY

x-replica: &replica
  <<: *pets
  command: serve --name farm --store postgres://pets@database/pets --access /access.yaml
  configs: [{ source: access, target: /access.yaml }]
  read_only: false # Compose cannot put a config's content into a read-only root
  sysctls:
    net.ipv4.ip_unprivileged_port_start: 80
  healthcheck:
    test: [CMD, pets, health, --ready]
  depends_on:
    load: { condition: service_completed_successfully }

services:
  database:
    image: postgres:15
    environment:
      POSTGRES_USER: pets
      POSTGRES_PASSWORD: ${PETS_DATABASE_PASSWORD:-for-show}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=pets]
      interval: 2s
      retries: 30

  load:
    <<: *pets
    command: load --store postgres://pets@database/pets --feed farm.xml --replace /example/food/farm.xml
    healthcheck: { disable: true }
    depends_on:
      database: { condition: service_healthy }

  one: *replica
  two: *replica

  balancer:
    image: nginx:1.28
    configs: [{ source: balancer, target: /etc/nginx/conf.d/default.conf }]
    ports: ["127.0.0.1:${PETS_PORT:-8080}:80"]
    healthcheck:
      test: [CMD, curl, --fail, --silent, --noproxy, "*", http://127.0.0.1/readyz]
    depends_on:
      one: { condition: service_healthy }
      two: { condition: service_healthy }

volumes:
  database:

configs:
  access:
    content: |
      anonymous: [read]
      callers:
        - name: staff
          hash: sha256:38e990a79dfea9f71aa1ab908e93eec41fe83dd842dac8e497cd6342910eb89f # farm-staff
          rights: [read, private, write, admin, cases]
  balancer:
    content: |
      map $$http_upgrade $$connection_upgrade { default upgrade; "" ""; }
      upstream replicas { server one; server two; }
      server {
          listen 80;
          location / {
              proxy_pass http://replicas;
              proxy_connect_timeout 2s;
              proxy_http_version 1.1;
              proxy_set_header Host $$http_host;
              proxy_set_header Upgrade $$http_upgrade;
              proxy_set_header Connection $$connection_upgrade;
              proxy_buffering off;
              client_max_body_size 0;
          }
      }
