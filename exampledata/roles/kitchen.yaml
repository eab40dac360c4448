# Copperpot Kitchen sells to two rival shops, and neither hears of the other.
# The tokens are for show: pets invite makes real ones.
anonymous: []
callers:
  - name: staff
    hash: sha256:abe41ac58be6e3c4ca98629b70782800fc0cdee67cf16e078c2384ec1436392f # kitchen-staff
    rights: [read, private, write, admin, cases]
  - name: farm
    hash: sha256:216f34f7783427d61995e9307a17afe3e5d0c8bb0d6ef8b52e0a1e62c9f3b181
  - name: cannery
    hash: sha256:03ebd8d0901fa888a9203f1d06254c0d8130204c96416370f275e496ca91be31
  - name: spices
    hash: sha256:6069e922a77388c773399112dd2167ad6f0780c2eb799ef718b9ffa6ddfe2d56
  - name: market
    hash: sha256:d09d40c95f9954fe50ba37baa867301e632976de8f3c1eab5bc302f8d7089152
  - name: basket
    hash: sha256:df83c61a3cca06d04fe9e49cca577133575e5f1abf7671437a1e2818daea002a
partners:
  - {name: farm, role: supplier, party: "9521001000000", shows: chain, url: "http://127.0.0.1:8082", token: kitchen-at-farm}
  - {name: cannery, role: supplier, party: "9521003000008", shows: chain, url: "http://127.0.0.1:8084", token: kitchen-at-cannery}
  - {name: spices, role: supplier, party: "9521002000009", shows: chain, url: "http://127.0.0.1:8085", token: kitchen-at-spices}
  - {name: market, role: customer, party: "9521005000006", shows: chain, url: "http://127.0.0.1:8080", token: kitchen-at-market}
  - {name: basket, role: customer, party: "9521006000005", shows: chain, url: "http://127.0.0.1:8081", token: kitchen-at-basket}
