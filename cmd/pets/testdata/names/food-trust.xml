<?xml version="1.0" encoding="UTF-8"?>
<epcis:EPCISDocument xmlns:epcis="urn:epcglobal:epcis:xsd:1" xmlns:cbvmda="urn:epcglobal:cbv:mda" schemaVersion="1.2" creationDate="2026-03-09T00:00:00Z">
<EPCISBody><EventList>
 <extension><TransformationEvent><eventTime>2026-03-01T08:00:00Z</eventTime><eventTimeZoneOffset>+00:00</eventTimeZoneOffset>
  <inputQuantityList><quantityElement><epcClass>urn:ibm:ift:product:lot:class:9521001.milk.M1</epcClass><quantity>900</quantity><uom>LTR</uom></quantityElement></inputQuantityList>
  <outputEPCList><epc>urn:ibm:ift:product:serial:obj:9521001.wheel.W1</epc></outputEPCList>
  <ilmd><cbvmda:lotNumber>C5</cbvmda:lotNumber></ilmd></TransformationEvent></extension>
 <ObjectEvent><eventTime>2026-03-02T08:00:00Z</eventTime><eventTimeZoneOffset>+00:00</eventTimeZoneOffset><epcList/><action>OBSERVE</action>
  <extension><quantityList><quantityElement><epcClass>urn:ibm:ift:product:lot:class:9521001.wheel.C5</epcClass><quantity>1</quantity></quantityElement></quantityList>
  <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:ibm:ift:location:loc:9521002.deli</destination></destinationList></extension></ObjectEvent>
 <extension><TransformationEvent><eventTime>2026-03-03T08:00:00Z</eventTime><eventTimeZoneOffset>+00:00</eventTimeZoneOffset>
  <inputQuantityList><quantityElement><epcClass>urn:ibm:ift:product:class:9521001.milk</epcClass></quantityElement></inputQuantityList>
  <outputQuantityList><quantityElement><epcClass>urn:ibm:ift:product:lot:class:9521001.butter.B2</epcClass></quantityElement></outputQuantityList></TransformationEvent></extension>
</EventList></EPCISBody></epcis:EPCISDocument>
