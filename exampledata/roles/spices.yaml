# Saltwind Spices will not name what goes into its blends.
# The tokens are for show: pets invite makes real ones.
anonymous: []
callers:
  - name: staff
    hash: sha256:da05c634c09cead262493c48868cb95b3b97dc557725cd6d388efe484d7d555f # spices-staff
    rights: [read, private, write, admin, cases]
  - name: kitchen
    hash: sha256:cc322c62e91fe7b3afa50be62a93f772479137f4586ad6ebd0c5b87e41155a90
partners:
  - {name: kitchen, role: customer, party: "9521004000007", shows: own, url: "http://127.0.0.1:8083", token: spices-at-kitchen}
