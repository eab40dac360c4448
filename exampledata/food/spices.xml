<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up spice blender, on EPCIS 2.0. What is in its mixes, and from where, is its secret. -->
<epcis:EPCISDocument xmlns:epcis="urn:epcglobal:epcis:xsd:2" xmlns:cbvmda="urn:epcglobal:cbv:mda" schemaVersion="2.0" creationDate="2026-08-31T18:00:00+02:00">
  <EPCISHeader><EPCISMasterData><VocabularyList>
    <Vocabulary type="urn:epcglobal:epcis:vtype:EPCClass"><VocabularyElementList>
      <VocabularyElement id="urn:epc:idpat:sgtin:9521002.000001.*"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Pepper mix</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:idpat:sgtin:9521002.000002.*"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Black pepper</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:idpat:sgtin:9521002.000003.*"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Chilli flakes</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521002.000001.M-31"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Pepper mix, lot M-31</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521002.000001.M-32"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Pepper mix, lot M-32</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521002.000002.K-7"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Black pepper, lot K-7</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521002.000002.K-8"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Black pepper, lot K-8</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521002.000003.C-4"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Chilli flakes, lot C-4</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
    <Vocabulary type="urn:epcglobal:epcis:vtype:SourceDest"><VocabularyElementList>
      <VocabularyElement id="urn:epc:id:pgln:9521002.00000"><attribute id="urn:epcglobal:cbv:mda#name">Saltwind Spices</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:pgln:9521004.00000"><attribute id="urn:epcglobal:cbv:mda#name">Copperpot Kitchen</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
    <Vocabulary type="urn:epcglobal:epcis:vtype:ReadPoint"><VocabularyElementList>
      <VocabularyElement id="urn:epc:id:sgln:9521002.00001.0"><attribute id="urn:epcglobal:cbv:mda#name">Saltwind blending room</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
  </VocabularyList></EPCISMasterData></EPCISHeader>
  <EPCISBody><EventList>
    <ObjectEvent>
      <eventTime>2026-08-03T08:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <eventID>urn:uuid:60c24122-1e00-5b09-8ce5-34b412bae154</eventID>
      <epcList/>
      <action>ADD</action>
      <bizStep>https://ref.gs1.org/cbv/BizStep-commissioning</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521002.00001.0</id></readPoint>
      <quantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000002.K-7</epcClass><quantity>50</quantity><uom>KGM</uom></quantityElement>
      </quantityList>
      <ilmd><cbvmda:countryOfOrigin>VN</cbvmda:countryOfOrigin></ilmd>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-03T09:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <eventID>urn:uuid:7b60bbb5-5d33-5cf2-a5ce-85bd874443e2</eventID>
      <epcList/>
      <action>ADD</action>
      <bizStep>https://ref.gs1.org/cbv/BizStep-commissioning</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521002.00001.0</id></readPoint>
      <quantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000002.K-8</epcClass><quantity>50</quantity><uom>KGM</uom></quantityElement>
      </quantityList>
      <ilmd><cbvmda:countryOfOrigin>BR</cbvmda:countryOfOrigin></ilmd>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-03T10:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <eventID>urn:uuid:c51b7f6f-3e03-521e-95d4-7e76b00dba6f</eventID>
      <epcList/>
      <action>ADD</action>
      <bizStep>https://ref.gs1.org/cbv/BizStep-commissioning</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521002.00001.0</id></readPoint>
      <quantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000003.C-4</epcClass><quantity>20</quantity><uom>KGM</uom></quantityElement>
      </quantityList>
      <ilmd><cbvmda:countryOfOrigin>IN</cbvmda:countryOfOrigin></ilmd>
    </ObjectEvent>
    <TransformationEvent>
      <eventTime>2026-08-05T08:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <eventID>urn:uuid:1e962ef5-dd2c-5b89-8d42-0fa473ca9037</eventID>
      <inputQuantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000002.K-7</epcClass><quantity>8</quantity><uom>KGM</uom></quantityElement>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000003.C-4</epcClass><quantity>2</quantity><uom>KGM</uom></quantityElement>
      </inputQuantityList>
      <outputQuantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000001.M-31</epcClass><quantity>10</quantity><uom>KGM</uom></quantityElement>
      </outputQuantityList>
      <bizStep>https://ref.gs1.org/cbv/BizStep-creating_class_instance</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521002.00001.0</id></readPoint>
    </TransformationEvent>
    <TransformationEvent>
      <eventTime>2026-08-06T08:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <eventID>urn:uuid:bcb72c12-77ee-5b4d-97f7-5b9a83faf37f</eventID>
      <inputQuantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000002.K-8</epcClass><quantity>16</quantity><uom>KGM</uom></quantityElement>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000003.C-4</epcClass><quantity>4</quantity><uom>KGM</uom></quantityElement>
      </inputQuantityList>
      <outputQuantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000001.M-32</epcClass><quantity>20</quantity><uom>KGM</uom></quantityElement>
      </outputQuantityList>
      <bizStep>https://ref.gs1.org/cbv/BizStep-creating_class_instance</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521002.00001.0</id></readPoint>
    </TransformationEvent>
    <ObjectEvent>
      <eventTime>2026-08-10T11:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <eventID>urn:uuid:64b56273-4771-55c4-b654-c136ac6f71eb</eventID>
      <epcList/>
      <action>OBSERVE</action>
      <bizStep>https://ref.gs1.org/cbv/BizStep-shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521002.00001.0</id></readPoint>
      <quantityList>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000001.M-31</epcClass><quantity>10</quantity><uom>KGM</uom></quantityElement>
        <quantityElement><epcClass>urn:epc:class:lgtin:9521002.000001.M-32</epcClass><quantity>20</quantity><uom>KGM</uom></quantityElement>
      </quantityList>
      <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521002.00000</source></sourceList>
      <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521004.00000</destination></destinationList>
    </ObjectEvent>
  </EventList></EPCISBody>
</epcis:EPCISDocument>
