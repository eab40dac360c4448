<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up farm, on EPCIS 1.2. It logged basil as sent to the cannery, and then declared that an error. -->
<epcis:EPCISDocument xmlns:epcis="urn:epcglobal:epcis:xsd:1" xmlns:cbvmda="urn:epcglobal:cbv:mda" schemaVersion="1.2" creationDate="2026-08-31T18:00:00+02:00">
  <EPCISHeader><extension><EPCISMasterData><VocabularyList>
    <Vocabulary type="urn:epcglobal:epcis:vtype:EPCClass"><VocabularyElementList>
      <VocabularyElement id="urn:epc:idpat:sgtin:9521001.000001.*"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Plum tomatoes</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:idpat:sgtin:9521001.000002.*"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Basil</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521001.000001.T-0811"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Plum tomatoes, lot T-0811</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521001.000001.T-0812"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Plum tomatoes, lot T-0812</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521001.000002.B-0812"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Basil, lot B-0812</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
    <Vocabulary type="urn:epcglobal:epcis:vtype:SourceDest"><VocabularyElementList>
      <VocabularyElement id="urn:epc:id:pgln:9521001.00000"><attribute id="urn:epcglobal:cbv:mda#name">Greenhollow Farm</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:pgln:9521003.00000"><attribute id="urn:epcglobal:cbv:mda#name">Redbrook Cannery</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:pgln:9521004.00000"><attribute id="urn:epcglobal:cbv:mda#name">Copperpot Kitchen</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
    <Vocabulary type="urn:epcglobal:epcis:vtype:ReadPoint"><VocabularyElementList>
      <VocabularyElement id="urn:epc:id:sgln:9521001.00001.0"><attribute id="urn:epcglobal:cbv:mda#name">River field</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:sgln:9521001.00002.0"><attribute id="urn:epcglobal:cbv:mda#name">Hill field</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:sgln:9521001.00003.0"><attribute id="urn:epcglobal:cbv:mda#name">Greenhollow packing shed</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
  </VocabularyList></EPCISMasterData></extension></EPCISHeader>
  <EPCISBody><EventList>
    <ObjectEvent>
      <eventTime>2026-08-11T07:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:a07590e9-1207-5220-b2db-12ea6734eff6</eventID>
      </baseExtension>
      <epcList/>
      <action>ADD</action>
      <bizStep>urn:epcglobal:cbv:bizstep:commissioning</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00001.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.T-0811</epcClass><quantity>2400</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <ilmd><cbvmda:countryOfOrigin>IT</cbvmda:countryOfOrigin></ilmd>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T07:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:cf2f536d-a0dc-5a83-b4f0-0ec2212d7523</eventID>
      </baseExtension>
      <epcList/>
      <action>ADD</action>
      <bizStep>urn:epcglobal:cbv:bizstep:commissioning</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00002.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.T-0812</epcClass><quantity>1800</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <ilmd><cbvmda:countryOfOrigin>IT</cbvmda:countryOfOrigin></ilmd>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T09:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:1c08178e-b9a6-545f-bb0f-26a11f357188</eventID>
      </baseExtension>
      <epcList/>
      <action>ADD</action>
      <bizStep>urn:epcglobal:cbv:bizstep:commissioning</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00002.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000002.B-0812</epcClass><quantity>30</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <ilmd><cbvmda:countryOfOrigin>IT</cbvmda:countryOfOrigin></ilmd>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T14:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:46acd243-9fa0-5f04-b86c-7f68412b9684</eventID>
      </baseExtension>
      <epcList/>
      <action>OBSERVE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.T-0811</epcClass><quantity>2400</quantity><uom>KGM</uom></quantityElement>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.T-0812</epcClass><quantity>1800</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521001.00000</source></sourceList>
        <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521003.00000</destination></destinationList>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T15:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:3f873970-0cea-52af-b089-0bca7100c89c</eventID>
      </baseExtension>
      <epcList/>
      <action>OBSERVE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000002.B-0812</epcClass><quantity>30</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521001.00000</source></sourceList>
        <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521003.00000</destination></destinationList>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T15:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:3f873970-0cea-52af-b089-0bca7100c89c</eventID>
        <errorDeclaration><declarationTime>2026-08-12T17:00:00+02:00</declarationTime><reason>urn:epcglobal:cbv:er:incorrect_data</reason></errorDeclaration>
      </baseExtension>
      <epcList/>
      <action>OBSERVE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000002.B-0812</epcClass><quantity>30</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521001.00000</source></sourceList>
        <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521003.00000</destination></destinationList>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T15:05:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:22d05d1e-bc43-5ce6-9b81-9742b750db7c</eventID>
      </baseExtension>
      <epcList/>
      <action>OBSERVE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000002.B-0812</epcClass><quantity>30</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521001.00000</source></sourceList>
        <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521004.00000</destination></destinationList>
      </extension>
    </ObjectEvent>
  </EventList></EPCISBody>
</epcis:EPCISDocument>
