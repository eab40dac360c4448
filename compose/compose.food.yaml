# The food chain of "pets demo food": six firms, each with its own files and partners, under hand-written grants.
#
#   docker compose -f compose.food.yaml up --build
#
# Then open the market's page at http://127.0.0.1:8080. The access files list each
# firm's partners with their tokens; --partner gives only their addresses here.
name: pets-food

x-server: &server
  build: ..
  read_only: true
  tmpfs: [/tmp] # workbooks and large files are read by way of it
  cap_drop: [ALL]
  sysctls:
    net.ipv4.ip_unprivileged_port_start: 80
  environment:
    NO_PROXY: farm,spices,cannery,kitchen,basket,market # Docker may pass in the machine's HTTP_PROXY
  healthcheck:
    test: [CMD, pets, health, --ready]

services:
  farm:
    <<: *server
    command: >
      serve --name farm --data /example/food/farm.xml --access /example/grants/farm.yaml
      --partner cannery=http://cannery --partner kitchen=http://kitchen

  spices:
    <<: *server
    command: >
      serve --name spices --data /example/food/spices.xml --access /example/grants/spices.yaml
      --partner kitchen=http://kitchen

  cannery:
    <<: *server
    command: >
      serve --name cannery --data /example/food/cannery --access /example/grants/cannery.yaml
      --partner farm=http://farm --partner kitchen=http://kitchen

  kitchen:
    <<: *server
    command: >
      serve --name kitchen --data /example/food/kitchen.jsonld --access /example/grants/kitchen.yaml
      --partner farm=http://farm --partner spices=http://spices --partner cannery=http://cannery
      --partner basket=http://basket --partner market=http://market

  basket:
    <<: *server
    command: >
      serve --name basket --data /example/food/basket.xml --access /example/grants/basket.yaml
      --partner kitchen=http://kitchen

  market:
    <<: *server
    command: >
      serve --name market --data /example/food/market.jsonld --access /example/grants/market.yaml
      --partner kitchen=http://kitchen
    ports: ["127.0.0.1:${PETS_PORT:-8080}:80"]
    depends_on:
      farm: { condition: service_healthy }
      spices: { condition: service_healthy }
      cannery: { condition: service_healthy }
      kitchen: { condition: service_healthy }
      basket: { condition: service_healthy }
