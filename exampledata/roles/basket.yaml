# Daily Basket is the market's rival.
# The tokens are for show: pets invite makes real ones.
anonymous: []
callers:
  - name: staff
    hash: sha256:dd1e9c07b35682d9c15c9c7540a21d8ce641405c9fd667280e330cf889895e22 # basket-staff
    rights: [read, private, write, admin, cases]
  - name: kitchen
    hash: sha256:6768b7b4dafdeb0a42fdb527f1ca0e638e23a5bb2f1fae6932ba65fe5b4dc709
partners:
  - {name: kitchen, role: supplier, party: "9521004000007", shows: chain, url: "http://127.0.0.1:8083", token: basket-at-kitchen}
