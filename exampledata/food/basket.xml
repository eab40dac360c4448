<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up shop, the rival of Corner Market. -->
<epcis:EPCISDocument xmlns:epcis="urn:epcglobal:epcis:xsd:2" xmlns:cbvmda="urn:epcglobal:cbv:mda" schemaVersion="2.0" creationDate="2026-08-31T18:00:00+02:00">
  <EPCISHeader><EPCISMasterData><VocabularyList>
    <Vocabulary type="urn:epcglobal:epcis:vtype:SourceDest"><VocabularyElementList>
      <VocabularyElement id="urn:epc:id:pgln:9521006.00000"><attribute id="urn:epcglobal:cbv:mda#name">Daily Basket</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:pgln:9521004.00000"><attribute id="urn:epcglobal:cbv:mda#name">Copperpot Kitchen</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
    <Vocabulary type="urn:epcglobal:epcis:vtype:ReadPoint"><VocabularyElementList>
      <VocabularyElement id="urn:epc:id:sgln:9521006.00001.0"><attribute id="urn:epcglobal:cbv:mda#name">Daily Basket depot</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:sgln:9521006.00002.0"><attribute id="urn:epcglobal:cbv:mda#name">Daily Basket, High Street</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
  </VocabularyList></EPCISMasterData></EPCISHeader>
  <EPCISBody><EventList>
    <ObjectEvent>
      <eventTime>2026-08-24T12:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <eventID>urn:uuid:46bfa34f-6882-52bc-b7ef-18252e8c5486</eventID>
      <epcList><epc>urn:epc:id:sscc:9521004.0000000002</epc></epcList>
      <action>OBSERVE</action>
      <bizStep>https://ref.gs1.org/cbv/BizStep-receiving</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521006.00001.0</id></readPoint>
      <quantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521004.000001.S-202</epcClass><quantity>1600</quantity></quantityElement>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521004.000001.S-203</epcClass><quantity>2200</quantity></quantityElement>
      </quantityList>
      <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521004.00000</source></sourceList>
      <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521006.00000</destination></destinationList>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-26T07:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <eventID>urn:uuid:b3b46ab8-4482-5801-bceb-46e56dc9b710</eventID>
      <epcList/>
      <action>OBSERVE</action>
      <bizStep>https://ref.gs1.org/cbv/BizStep-stocking</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521006.00002.0</id></readPoint>
      <quantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521004.000001.S-202</epcClass><quantity>320</quantity></quantityElement>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521004.000001.S-203</epcClass><quantity>120</quantity></quantityElement>
      </quantityList>
    </ObjectEvent>
  </EventList></EPCISBody>
</epcis:EPCISDocument>
