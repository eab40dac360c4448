# Corner Market lets anyone read, so that its page opens without a token.
# The tokens are for show: pets invite makes real ones.
anonymous: [read]
callers:
  - name: staff
    hash: sha256:f556b9df5d404d250e56b3b5e5bc30407337e7d62884c772a5a7680819fcc1dc # market-staff
    rights: [read, private, write, admin, cases]
  - name: kitchen
    hash: sha256:1854012811eb9a2659361e35b25ffc4fd7243df2075721897b97857630795cd0
partners:
  - {name: kitchen, role: supplier, party: "9521004000007", shows: chain, url: "http://127.0.0.1:8083", token: market-at-kitchen}
