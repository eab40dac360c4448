# Greenhollow Farm sells to the cannery and the kitchen, and to an inn that is no partner.
# The tokens are for show: pets invite makes real ones.
anonymous: []
callers:
  - name: staff
    hash: sha256:38e990a79dfea9f71aa1ab908e93eec41fe83dd842dac8e497cd6342910eb89f # farm-staff
    rights: [read, private, write, admin, cases]
  - name: cannery
    hash: sha256:248b215ef899cc2c85ebffc3ba321ced323ccf5ea921cd351c4b07f9930bc15b
  - name: kitchen
    hash: sha256:c318244bd67c851a15b257f06f1be01e4abc891c816f4537cbc30be6c6073524
partners:
  - {name: cannery, role: customer, party: "9521003000008", shows: chain, url: "http://127.0.0.1:8084", token: farm-at-cannery}
  - {name: kitchen, role: customer, party: "9521004000007", shows: chain, url: "http://127.0.0.1:8083", token: farm-at-kitchen}
