# Redbrook Cannery keeps tables. It lists the lots that the farm may follow.
# It grants the steps of events too, since behind it a walk takes only the steps that it allows.
# The tokens are for show: make real ones with pets token.
anonymous: []
callers:
  - name: staff
    hash: sha256:0b505145e91a3d6eb21a4892b687dc90ac451214bb88457d25a9f3ae5ef24e43 # cannery-staff
    rights: [read]
  - name: kitchen # may trace what it bought
    hash: sha256:52e2ef6ded99909c734aabbb983d3905d3b703f129592414f7ffc492f8c52f60
    grant:
      from: [<https://id.gs1.org/417/9521004000007>/^trace:receiver]
      steps: [trace:madeFrom, trace:contains, trace:product, rdfs:label, a,
              trace:uses, trace:item, trace:quantity, trace:unit, trace:inputsUnknown,
              trace:lot, owl:sameAs, ^owl:sameAs,
              <https://ref.gs1.org/epcis/eventTime>, trace:emptied, <https://ref.gs1.org/epcis/action>,
              <https://ref.gs1.org/epcis/parentID>, ^<https://ref.gs1.org/epcis/parentID>,
              <https://ref.gs1.org/epcis/childEPCs>, <https://ref.gs1.org/epcis/childQuantityList>,
              <https://ref.gs1.org/epcis/epcClass>, <https://ref.gs1.org/epcis/quantity>, <https://ref.gs1.org/epcis/uom>,
              <https://ref.gs1.org/epcis/inputEPCList>, <https://ref.gs1.org/epcis/inputQuantityList>,
              <https://ref.gs1.org/epcis/outputEPCList>, <https://ref.gs1.org/epcis/outputQuantityList>, trace:removed]
  - name: farm # may follow what it sold
    hash: sha256:8b656c3935d6852c8ea42c70c7a54b3466bcc86c3baa21077c81487e83db36f0
    grant:
      from: [<https://id.gs1.org/01/09521001000017/10/T-0811>, <https://id.gs1.org/01/09521001000017/10/T-0812>]
      steps: [^trace:madeFrom, ^trace:contains, trace:product, rdfs:label, a,
              trace:event, trace:sender, trace:receiver,
              <https://ref.gs1.org/epcis/eventTime>, <https://ref.gs1.org/epcis/bizStep>,
              <https://ref.gs1.org/epcis/bizLocation>, <https://ref.gs1.org/epcis/readPoint>,
              trace:lot, ^trace:lot, trace:nearTwin, ^trace:nearTwin, owl:sameAs, ^owl:sameAs,
              trace:emptied, <https://ref.gs1.org/epcis/action>, <https://ref.gs1.org/epcis/parentID>,
              <https://ref.gs1.org/epcis/childEPCs>, <https://ref.gs1.org/epcis/childQuantityList>,
              ^<https://ref.gs1.org/epcis/epcClass>, <https://ref.gs1.org/epcis/quantity>, <https://ref.gs1.org/epcis/uom>,
              ^<https://ref.gs1.org/epcis/inputQuantityList>, ^<https://ref.gs1.org/epcis/outputQuantityList>,
              <https://ref.gs1.org/epcis/disposition>, trace:recordedBy, trace:shippedIn,
              <https://ref.gs1.org/epcis/bizTransactionList>, <https://ref.gs1.org/epcis/bizTransaction>,
              <https://ref.gs1.org/epcis/destinationList>, <https://ref.gs1.org/epcis/sourceOrDestination>,
              <https://ref.gs1.org/epcis/sourceOrDestinationType>]
partners:
  - {name: kitchen, url: "http://127.0.0.1:8083", token: cannery-at-kitchen}
  - {name: farm, url: "http://127.0.0.1:8082", token: cannery-at-farm}
