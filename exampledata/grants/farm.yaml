# Greenhollow Farm sells to the cannery and the kitchen.
# The tokens are for show: make real ones with pets token.
anonymous: []
callers:
  - name: staff
    hash: sha256:38e990a79dfea9f71aa1ab908e93eec41fe83dd842dac8e497cd6342910eb89f # farm-staff
    rights: [read]
  - name: cannery # may trace what it bought
    hash: sha256:248b215ef899cc2c85ebffc3ba321ced323ccf5ea921cd351c4b07f9930bc15b
    grant:
      from: [<https://id.gs1.org/417/9521003000008>/^trace:receiver/^trace:event]
      steps: &trace [trace:madeFrom, trace:contains, trace:product, rdfs:label, a,
              trace:uses, trace:item, trace:quantity, trace:unit, trace:inputsUnknown,
              trace:lot, owl:sameAs, ^owl:sameAs,
              epcis:eventTime, trace:emptied, epcis:action, epcis:parentID, ^epcis:parentID,
              epcis:childEPCs, epcis:childQuantityList, epcis:epcClass, epcis:quantity, epcis:uom,
              epcis:inputEPCList, epcis:inputQuantityList, epcis:outputEPCList, epcis:outputQuantityList, trace:removed]
  - name: kitchen # may trace what it bought
    hash: sha256:c318244bd67c851a15b257f06f1be01e4abc891c816f4537cbc30be6c6073524
    grant:
      from: [<https://id.gs1.org/417/9521004000007>/^trace:receiver/^trace:event]
      steps: *trace
partners:
  - {name: cannery, url: "http://127.0.0.1:8084", token: farm-at-cannery}
  - {name: kitchen, url: "http://127.0.0.1:8083", token: farm-at-kitchen}
