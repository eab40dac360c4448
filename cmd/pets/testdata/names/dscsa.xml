<?xml version="1.0" encoding="UTF-8"?>
<epcis:EPCISDocument xmlns:epcis="urn:epcglobal:epcis:xsd:1" xmlns:cbvmda="urn:epcglobal:cbv:mda" xmlns:gs1ushc="http://epcis.gs1us.org/hc/ns"
    xmlns:sbdh="http://www.unece.org/cefact/namespaces/StandardBusinessDocumentHeader" schemaVersion="1.2" creationDate="2026-03-09T00:00:00Z">
<EPCISHeader>
 <sbdh:StandardBusinessDocumentHeader><sbdh:HeaderVersion>1.0</sbdh:HeaderVersion>
  <sbdh:Sender><sbdh:Identifier Authority="SGLN">urn:epc:id:sgln:9521001.00000.0</sbdh:Identifier></sbdh:Sender></sbdh:StandardBusinessDocumentHeader>
 <extension><EPCISMasterData><VocabularyList>
  <Vocabulary type="urn:epcglobal:epcis:vtype:EPCClass"><VocabularyElementList><VocabularyElement id="urn:epc:idpat:sgtin:9521001.000001.*">
   <attribute id="urn:epcglobal:cbv:mda#regulatedProductName">Calmex</attribute></VocabularyElement></VocabularyElementList></Vocabulary>
  <Vocabulary type="urn:epcglobal:epcis:vtype:Location"><VocabularyElementList><VocabularyElement id="urn:epc:id:sgln:9521002.00000.0">
   <attribute id="urn:epcglobal:cbv:mda#name">Hill Pharmacy</attribute></VocabularyElement></VocabularyElementList></Vocabulary>
 </VocabularyList></EPCISMasterData></extension>
 <gs1ushc:dscsaTransactionStatement><gs1ushc:affirmTransactionStatement>true</gs1ushc:affirmTransactionStatement></gs1ushc:dscsaTransactionStatement>
</EPCISHeader>
<EPCISBody><EventList>
 <ObjectEvent><eventTime>2026-03-01T08:00:00Z</eventTime><eventTimeZoneOffset>-05:00</eventTimeZoneOffset>
  <epcList><epc>urn:epc:id:sgtin:9521001.000001.11</epc><epc>urn:epc:id:sgtin:9521001.000001.12</epc></epcList><action>ADD</action>
  <extension><ilmd><cbvmda:lotNumber>00417</cbvmda:lotNumber><cbvmda:itemExpirationDate>2028-03-31</cbvmda:itemExpirationDate></ilmd></extension></ObjectEvent>
 <ObjectEvent><eventTime>2026-03-01T09:00:00Z</eventTime><eventTimeZoneOffset>-05:00</eventTimeZoneOffset>
  <epcList><epc>urn:epc:id:sgtin:9521001.000001.13</epc></epcList><action>ADD</action>
  <extension><ilmd><cbvmda:lotNumber>417</cbvmda:lotNumber></ilmd></extension></ObjectEvent>
 <AggregationEvent><eventTime>2026-03-02T08:00:00Z</eventTime><eventTimeZoneOffset>-05:00</eventTimeZoneOffset>
  <parentID>urn:epc:id:sscc:9521001.0000000001</parentID><childEPCs><epc>urn:epc:id:sgtin:9521001.000001.11</epc></childEPCs><action>ADD</action></AggregationEvent>
 <ObjectEvent><eventTime>2026-03-03T08:00:00Z</eventTime><eventTimeZoneOffset>-05:00</eventTimeZoneOffset>
  <epcList><epc>urn:epc:id:sscc:9521001.0000000001</epc></epcList><action>OBSERVE</action><bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
  <extension><destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:sgln:9521002.00000.0</destination></destinationList></extension></ObjectEvent>
</EventList></EPCISBody></epcis:EPCISDocument>
