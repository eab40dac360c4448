# Redbrook Cannery keeps tables.
# The tokens are for show: pets invite makes real ones.
anonymous: []
callers:
  - name: staff
    hash: sha256:0b505145e91a3d6eb21a4892b687dc90ac451214bb88457d25a9f3ae5ef24e43 # cannery-staff
    rights: [read, private, write, admin, cases]
  - name: farm
    hash: sha256:8b656c3935d6852c8ea42c70c7a54b3466bcc86c3baa21077c81487e83db36f0
  - name: kitchen
    hash: sha256:52e2ef6ded99909c734aabbb983d3905d3b703f129592414f7ffc492f8c52f60
partners:
  - {name: farm, role: supplier, party: "9521001000000", shows: chain, url: "http://127.0.0.1:8082", token: cannery-at-farm}
  - {name: kitchen, role: customer, party: "9521004000007", shows: chain, url: "http://127.0.0.1:8083", token: cannery-at-kitchen}
