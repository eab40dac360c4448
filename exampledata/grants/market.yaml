# Corner Market lets anyone read, so that its page opens without a token.
# The tokens are for show: make real ones with pets token.
anonymous: [read]
callers:
  - name: kitchen
    hash: sha256:1854012811eb9a2659361e35b25ffc4fd7243df2075721897b97857630795cd0
partners:
  - {name: kitchen, url: "http://127.0.0.1:8083", token: market-at-kitchen}
