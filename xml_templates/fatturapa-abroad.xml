<?xml version="1.0" encoding="UTF-8"?>
<!-- What the operator sends to SdI for a supply from a business abroad: TD19 for goods, and TD17
     for services. The seller stands as the supplier. The VAT is the operator's own to declare, and
     is paid to nobody. A correction has the same type, and its amounts have their signs. -->
<p:FatturaElettronica xmlns:p="http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fatture/v1.2"
    xmlns:settle="urn:settle:template" versione="FPR12"
    settle:characters="ISO-8859-1" settle:max-bytes="5000000">
  <settle:let name="sender" code="yes" value="recipient.tax_code otherwise recipient.vat_number.national"/>
  <settle:let name="serial">{(document.number.year - 2010) * 1000000 + document.serial:XXXXX}</settle:let>
  <settle:file>IT{sender}_{serial}.xml</settle:file>
  <settle:sum name="of_goods" each="vat" value="1" if="vat.from_abroad is goods"/>
  <settle:sum name="of_services" each="vat" value="1" if="vat.from_abroad is services"/>
  <settle:sum name="base" each="vat" value="vat.taxable" if="vat.from_abroad is not empty"/>
  <settle:let name="tax" value="round(base * vat_standard, 2, half_up)"/>
  <settle:let name="seller_country" value="issuer.vat_number.country otherwise issuer.country"/>
  <settle:assert that="(of_goods > 0 or of_services > 0) and (of_goods = 0 or of_services = 0)"
      remedy="Give its VAT codes the same from_abroad under their fields.">it is not for either goods or services from abroad</settle:assert>
  <settle:assert that="seller_country is not IT"
      remedy="Give its own country's vat_number, or else the residence IT.">a seller that counts as abroad has an Italian VAT number, against check 00473</settle:assert>
  <FatturaElettronicaHeader>
    <DatiTrasmissione>
      <IdTrasmittente>
        <IdPaese>IT</IdPaese>
        <IdCodice settle:required="yes" settle:checksum="it.codicefiscale">{sender}</IdCodice>
      </IdTrasmittente>
      <ProgressivoInvio settle:matches="[0-9A-Z]{5}" settle:form="five letters or digits, as for a date from 2010 to 2069">{if document.is_draft then "DRAFT" else serial}</ProgressivoInvio>
      <FormatoTrasmissione>FPR12</FormatoTrasmissione>
      <CodiceDestinatario settle:code="yes" settle:matches="(?!X{7})[A-Z0-9]{7}"
          settle:form="seven letters or digits other than XXXXXXX">{recipient.sdi_code otherwise "0000000"}</CodiceDestinatario>
    </DatiTrasmissione>
    <CedentePrestatore>
      <DatiAnagrafici>
        <IdFiscaleIVA>
          <IdPaese settle:matches="[A-Z]{2}" settle:form="of a known country">{seller_country}</IdPaese>
          <IdCodice settle:code="yes" settle:matches="[!-~]{1,28}"
              settle:form="of 28 plain characters or fewer">{issuer.vat_number.national otherwise issuer.tax_code otherwise "99999999999"}</IdCodice>
        </IdFiscaleIVA>
        <Anagrafica>
          <Denominazione settle:fit="80" settle:required="yes">{issuer.name}</Denominazione>
        </Anagrafica>
        <RegimeFiscale>RF18</RegimeFiscale>
      </DatiAnagrafici>
      <Sede>
        <Indirizzo settle:fit="60" settle:required="yes">{issuer.street}</Indirizzo>
        <CAP>00000</CAP>
        <Comune settle:fit="60" settle:required="yes">{issuer.city}</Comune>
        <Nazione settle:matches="[A-Z]{2}" settle:form="a country's code">{issuer.country}</Nazione>
      </Sede>
    </CedentePrestatore>
    <CessionarioCommittente>
      <DatiAnagrafici>
        <IdFiscaleIVA>
          <IdPaese>IT</IdPaese>
          <IdCodice settle:matches="[0-9]{11}" settle:form="eleven digits" settle:checksum="it.iva">{recipient.vat_number.national}</IdCodice>
        </IdFiscaleIVA>
        <CodiceFiscale settle:if="recipient.tax_code is not empty">{sender}</CodiceFiscale>
        <Anagrafica>
          <Denominazione settle:fit="80" settle:required="yes">{recipient.name}</Denominazione>
        </Anagrafica>
      </DatiAnagrafici>
      <Sede>
        <Indirizzo settle:fit="60" settle:required="yes">{recipient.street}</Indirizzo>
        <CAP settle:matches="[0-9]{5}" settle:form="five digits">{recipient.postcode}</CAP>
        <Comune settle:fit="60" settle:required="yes">{recipient.city}</Comune>
        <Provincia settle:if="recipient.province is not empty" settle:code="yes" settle:matches="[A-Z]{2}"
            settle:form="two letters">{recipient.province}</Provincia>
        <Nazione>IT</Nazione>
      </Sede>
    </CessionarioCommittente>
    <SoggettoEmittente>CC</SoggettoEmittente>
  </FatturaElettronicaHeader>
  <FatturaElettronicaBody>
    <DatiGenerali>
      <DatiGeneraliDocumento>
        <TipoDocumento>{if of_goods > 0 then "TD19" else "TD17"}</TipoDocumento>
        <Divisa>{document.currency}</Divisa>
        <Data>{document.registered_on:yyyy-mm-dd}</Data>
        <Numero settle:if="not document.is_draft" settle:matches="(?=.*[0-9])[ -~]{1,20}"
            settle:form="up to 20 plain characters with a digit among them, for check 00425">{document.registered_as}</Numero>
        <Numero settle:if="document.is_draft">DRAFT</Numero>
        <ImportoTotaleDocumento settle:matches="-?[0-9]{1,11}\.[0-9]{2}"
            settle:form="in whole cents, with 11 digits at most before them">{base + tax:0.00}</ImportoTotaleDocumento>
        <Causale settle:if="document.is_draft">BOZZA DA NON INVIARE. DRAFT, NOT TO BE SENT.</Causale>
        <Causale settle:fit="200" settle:runs-on="yes">{if vat_residence is EU then "Integrazione" else "Autofattura"}, inversione contabile. {document.subject} Periodo: {document.period_start:mm/yyyy}.</Causale>
        <Causale settle:if="document.corrects.number is not empty" settle:fit="200">Variazione del documento {document.corrects.number}.</Causale>
        <Causale settle:fit="200">{document.id}</Causale>
      </DatiGeneraliDocumento>
    </DatiGenerali>
    <DatiBeniServizi>
      <DettaglioLinee settle:each="line" settle:by="market" settle:if="line.vat_from_abroad is not empty">
        <settle:let name="energy" if="abs(line.quantity) > 0">MWh {line.quantity:0,###}.</settle:let>
        <NumeroLinea>{line.position}</NumeroLinea>
        <Descrizione settle:fit="1000" settle:required="yes">{document.subject} {line.market} {energy}</Descrizione>
        <PrezzoUnitario>{line.amount:0.00}</PrezzoUnitario>
        <PrezzoTotale settle:matches="-?[0-9]{1,11}\.[0-9]{2,8}" settle:form="of 11 digits and 8 decimals at most">{line.amount:0.00}</PrezzoTotale>
        <AliquotaIVA>{vat_standard * 100:0.00}</AliquotaIVA>
      </DettaglioLinee>
      <DatiRiepilogo>
        <AliquotaIVA settle:matches="(?!0\.00)[0-9]{1,3}\.[0-9]{2}" settle:form="a rate above 0, with two decimals at most">{vat_standard * 100:0.00}</AliquotaIVA>
        <ImponibileImporto>{base:0.00}</ImponibileImporto>
        <Imposta>{tax:0.00}</Imposta>
        <EsigibilitaIVA>I</EsigibilitaIVA>
      </DatiRiepilogo>
    </DatiBeniServizi>
  </FatturaElettronicaBody>
</p:FatturaElettronica>
