# Daily Basket lets its supplier find recalled goods.
# The tokens are for show: make real ones with pets token.
anonymous: []
callers:
  - name: staff
    hash: sha256:dd1e9c07b35682d9c15c9c7540a21d8ce641405c9fd667280e330cf889895e22 # basket-staff
    rights: [read]
  - name: kitchen # may follow what it sold
    hash: sha256:6768b7b4dafdeb0a42fdb527f1ca0e638e23a5bb2f1fae6932ba65fe5b4dc709
    grant:
      from: [<https://id.gs1.org/417/9521004000007>/^trace:sender/^trace:event]
      steps: [^trace:madeFrom, ^trace:contains, trace:product, rdfs:label, a,
              trace:event, trace:sender, trace:receiver,
              epcis:eventTime, epcis:bizStep, epcis:bizLocation, epcis:readPoint,
              trace:lot, ^trace:lot, trace:nearTwin, ^trace:nearTwin, owl:sameAs, ^owl:sameAs,
              trace:emptied, epcis:action, epcis:parentID, epcis:childEPCs, epcis:childQuantityList,
              ^epcis:epcClass, epcis:quantity, epcis:uom, ^epcis:inputQuantityList, ^epcis:outputQuantityList,
              epcis:disposition, trace:recordedBy, trace:shippedIn, epcis:bizTransactionList, epcis:bizTransaction,
              epcis:destinationList, epcis:sourceOrDestination, epcis:sourceOrDestinationType]
partners:
  - {name: kitchen, url: "http://127.0.0.1:8083", token: basket-at-kitchen}
