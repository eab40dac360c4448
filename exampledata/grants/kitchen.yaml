# Copperpot Kitchen sells to two rival shops. They are not granted trace:event, which
# leads from an input to every batch that used it, the other shop's too.
# The tokens are for show: make real ones with pets token.
anonymous: []
callers:
  - name: staff
    hash: sha256:abe41ac58be6e3c4ca98629b70782800fc0cdee67cf16e078c2384ec1436392f # kitchen-staff
    rights: [read]
  - name: market # may trace what it bought
    hash: sha256:d09d40c95f9954fe50ba37baa867301e632976de8f3c1eab5bc302f8d7089152
    grant:
      from: [<https://id.gs1.org/417/9521005000006>/^trace:receiver/^trace:event]
      steps: &trace [trace:madeFrom, trace:contains, trace:product, rdfs:label, a,
              trace:uses, trace:item, trace:quantity, trace:unit, trace:inputsUnknown,
              trace:lot, owl:sameAs, ^owl:sameAs,
              epcis:eventTime, trace:emptied, epcis:action, epcis:parentID, ^epcis:parentID,
              epcis:childEPCs, epcis:childQuantityList, epcis:epcClass, epcis:quantity, epcis:uom,
              epcis:inputEPCList, epcis:inputQuantityList, epcis:outputEPCList, epcis:outputQuantityList, trace:removed]
  - name: basket # may trace what it bought
    hash: sha256:df83c61a3cca06d04fe9e49cca577133575e5f1abf7671437a1e2818daea002a
    grant:
      from: [<https://id.gs1.org/417/9521006000005>/^trace:receiver/^trace:event]
      steps: *trace
  - name: farm # may follow what it sold
    hash: sha256:216f34f7783427d61995e9307a17afe3e5d0c8bb0d6ef8b52e0a1e62c9f3b181
    grant:
      from: [<https://id.gs1.org/417/9521001000000>/^trace:sender/^trace:event]
      steps: &recall [^trace:madeFrom, ^trace:contains, trace:product, rdfs:label, a,
              trace:event, trace:sender, trace:receiver,
              epcis:eventTime, epcis:bizStep, epcis:bizLocation, epcis:readPoint,
              trace:lot, ^trace:lot, trace:nearTwin, ^trace:nearTwin, owl:sameAs, ^owl:sameAs,
              trace:emptied, epcis:action, epcis:parentID, epcis:childEPCs, epcis:childQuantityList,
              ^epcis:epcClass, epcis:quantity, epcis:uom, ^epcis:inputQuantityList, ^epcis:outputQuantityList,
              epcis:disposition, trace:recordedBy, trace:shippedIn, epcis:bizTransactionList, epcis:bizTransaction,
              epcis:destinationList, epcis:sourceOrDestination, epcis:sourceOrDestinationType]
  - name: cannery # may follow what it sold
    hash: sha256:03ebd8d0901fa888a9203f1d06254c0d8130204c96416370f275e496ca91be31
    grant:
      from: [<https://id.gs1.org/417/9521003000008>/^trace:sender/^trace:event]
      steps: *recall
  - name: spices # may follow what it sold
    hash: sha256:6069e922a77388c773399112dd2167ad6f0780c2eb799ef718b9ffa6ddfe2d56
    grant:
      from: [<https://id.gs1.org/417/9521002000009>/^trace:sender/^trace:event]
      steps: *recall
partners:
  - {name: market, url: "http://127.0.0.1:8080", token: kitchen-at-market}
  - {name: basket, url: "http://127.0.0.1:8081", token: kitchen-at-basket}
  - {name: farm, url: "http://127.0.0.1:8082", token: kitchen-at-farm}
  - {name: cannery, url: "http://127.0.0.1:8084", token: kitchen-at-cannery}
  - {name: spices, url: "http://127.0.0.1:8085", token: kitchen-at-spices}
