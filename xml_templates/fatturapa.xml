<?xml version="1.0" encoding="UTF-8"?>
<!-- Italy's electronic invoice, format FPR12. It needs the columns of common/fatturapa.yaml.
     A number of five digits in a message is that of the check by SdI, the exchange system.
     Check 00404, that no number is used twice in a year, is kept by the ledger's numbering. -->
<p:FatturaElettronica xmlns:p="http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fatture/v1.2"
    xmlns:settle="urn:settle:template" versione="FPR12"
    settle:characters="ISO-8859-1" settle:max-bytes="5000000">
  <!-- The sender is known by its tax code, which is its VAT number unless another is given. -->
  <settle:let name="sender" code="yes" value="if document.self_billed
      then recipient.tax_code otherwise recipient.vat_number.national
      else issuer.tax_code otherwise issuer.vat_number.national"/>
  <!-- Five letters or digits hold a million files for each of sixty years. -->
  <settle:let name="serial">{(document.number.year - 2010) * 1000000 + document.serial:XXXXX}</settle:let>
  <settle:file>IT{sender}_{serial}.xml</settle:file>
  <settle:let name="sign" value="if document.kind is credit_memo then -1 else 1"/>
  <!-- Under split payment the buyer pays the VAT to the Treasury. -->
  <settle:let name="chargeability" value="if document.payable = document.taxable and not document.payable = document.total then 'S' else 'I'"/>
  <settle:let name="is_foreign" value="(recipient.vat_number.country otherwise recipient.country) is not IT"/>
  <!-- A spreadsheet turns 0000000 into 0. -->
  <settle:let name="has_code" value="not is_foreign and (recipient.sdi_code otherwise '0') not in ['0', '0000000']"/>
  <settle:let name="no_code" value="if not is_foreign then '0000000' else if recipient.country is SM then '2R4GTO8' else 'XXXXXXX'"/>
  <settle:let name="is_eu_business" value="vat_residence is EU and recipient.taxable"/>
  <settle:sum name="untaxed" each="vat" value="vat.taxable" if="vat.natura in ['N1', 'N2.1', 'N3.5']"/>
  <settle:assert that="issuer.vat_number is empty or issuer.vat_number.country is IT"
      remedy="A seller abroad invoices in its own country's form.">only the holder of an Italian VAT number issues this layout</settle:assert>
  <settle:assert that="recipient.vat_number is not empty or recipient.tax_code is not empty or (is_foreign and not is_eu_business)"
      remedy="Give one in the participants file.">the buyer has neither a vat_number nor a tax_code, for check 00417</settle:assert>
  <settle:assert that="is_foreign or not (recipient.vat_number.national = issuer.vat_number.national
      or recipient.tax_code = (issuer.tax_code otherwise issuer.vat_number.national))"
      remedy="Correct its vat_number or tax_code.">the seller and the buyer are the same, against check 00471</settle:assert>
  <settle:assert that="not (is_foreign and recipient.country is IT and vat_residence is IT)"
      remedy="Correct its country or its vat_number, or else state its residence.">the buyer is taxed as Italian, but its vat_number is of {recipient.vat_number.country}</settle:assert>
  <settle:assert that="not document.date &lt; document.corrects.date"
      remedy="Date it on that invoice's day or later.">it is dated before the invoice that it cites, against check 00418</settle:assert>
  <!-- What settle reconcile asks of a file that it is given, besides its parties, date and sums. -->
  <settle:expect at="TipoDocumento">TD01 TD24 TD04 TD05</settle:expect>
  <settle:expect at="Divisa">{document.currency}</settle:expect>
  <settle:expect at="CedentePrestatore/DatiAnagrafici/IdFiscaleIVA/IdPaese">{issuer.vat_number.country}</settle:expect>
  <settle:expect at="CessionarioCommittente/DatiAnagrafici/IdFiscaleIVA/IdPaese">{recipient.vat_number.country otherwise recipient.country}</settle:expect>
  <settle:expect at="EsigibilitaIVA">{if document.total - document.payable = document.vat and not document.vat = 0 then "S" else "I"}</settle:expect>
  <settle:expect at="DatiRitenuta/ImportoRitenuta">{if document.total - document.payable = document.vat then 0 else abs(document.total - document.payable):0.00}</settle:expect>
  <settle:expect at="DatiGeneraliDocumento/Arrotondamento">0.00</settle:expect>
  <settle:expect at="DatiGeneraliDocumento/ScontoMaggiorazione/Importo">0.00</settle:expect>
  <settle:expect at="DatiGeneraliDocumento/ScontoMaggiorazione/Percentuale">0.00</settle:expect>
  <settle:expect at="DettaglioPagamento/ImportoPagamento">{abs(document.payable):0.00}</settle:expect>
  <settle:expect at="DettaglioPagamento/IBAN">{issuer.iban}</settle:expect>
  <settle:expect at="ModalitaPagamento" only-doubt="yes">MP05</settle:expect>
  <settle:expect at="CondizioniPagamento" only-doubt="yes">TP02</settle:expect>
  <settle:expect at="RegimeFiscale" only-doubt="yes">RF01</settle:expect>
  <settle:expect at="ImportoBollo" only-doubt="yes">0.00</settle:expect>
  <FatturaElettronicaHeader>
    <DatiTrasmissione>
      <IdTrasmittente>
        <IdPaese>IT</IdPaese>
        <IdCodice>{sender}</IdCodice>
      </IdTrasmittente>
      <ProgressivoInvio settle:matches="[0-9A-Z]{5}" settle:form="five letters or digits, as for a date from 2010 to 2069">{if document.is_draft then "DRAFT" else serial}</ProgressivoInvio>
      <FormatoTrasmissione>FPR12</FormatoTrasmissione>
      <CodiceDestinatario settle:if="not has_code">{no_code}</CodiceDestinatario>
      <CodiceDestinatario settle:if="has_code" settle:code="yes" settle:matches="(?!X{7})[A-Z0-9]{7}"
          settle:form="seven letters or digits other than XXXXXXX, for checks 00313 and 00427">{recipient.sdi_code}</CodiceDestinatario>
      <PECDestinatario settle:if="not is_foreign and not has_code and recipient.pec is not empty"
          settle:matches="(?a)(?!.{257})[\w'+-]+(\.[\w'+-]+)*@[\w-]+(\.[\w-]+)+" settle:form="an email address">{recipient.pec}</PECDestinatario>
    </DatiTrasmissione>
    <CedentePrestatore>
      <DatiAnagrafici>
        <IdFiscaleIVA>
          <IdPaese>IT</IdPaese>
          <IdCodice settle:identifies="yes" settle:matches="[0-9]{11}" settle:form="eleven digits"
              settle:checksum="it.iva">{issuer.vat_number.national}</IdCodice>
        </IdFiscaleIVA>
        <CodiceFiscale settle:if="issuer.tax_code is not empty" settle:identifies="yes" settle:code="yes"
            settle:matches="[0-9]{11}|[A-Z0-9]{16}" settle:form="11 digits, or 16 letters and digits"
            settle:checksum="it.codicefiscale">{issuer.tax_code}</CodiceFiscale>
        <Anagrafica>
          <Denominazione settle:fit="80" settle:required="yes">{issuer.name}</Denominazione>
        </Anagrafica>
        <RegimeFiscale settle:code="yes" settle:matches="RF(0[124-9]|1[0-9]|20)" settle:form="a code from RF01 to RF20">{issuer.tax_regime otherwise "RF01"}</RegimeFiscale>
      </DatiAnagrafici>
      <Sede>
        <Indirizzo settle:fit="60" settle:required="yes">{issuer.street}</Indirizzo>
        <CAP settle:matches="[0-9]{5}" settle:form="five digits">{if issuer.country is IT then issuer.postcode else "00000"}</CAP>
        <Comune settle:fit="60" settle:required="yes">{issuer.city}</Comune>
        <Provincia settle:if="issuer.country is IT and issuer.province is not empty" settle:code="yes"
            settle:matches="[A-Z]{2}" settle:form="two letters">{issuer.province}</Provincia>
        <Nazione settle:matches="[A-Z]{2}" settle:form="a country's code">{issuer.country}</Nazione>
      </Sede>
    </CedentePrestatore>
    <CessionarioCommittente>
      <DatiAnagrafici>
        <IdFiscaleIVA settle:if="is_foreign or recipient.vat_number is not empty">
          <IdPaese settle:matches="[A-Z]{2}" settle:form="of a known country">{recipient.vat_number.country otherwise recipient.country}</IdPaese>
          <IdCodice settle:if="not is_foreign" settle:identifies="yes" settle:matches="[0-9]{11}"
              settle:form="eleven digits" settle:checksum="it.iva">{recipient.vat_number.national}</IdCodice>
          <!-- SdI does not check a foreign code, but XXXXXXX needs one (00313). -->
          <IdCodice settle:if="is_foreign" settle:code="yes" settle:matches="[!-~]{1,28}"
              settle:form="of 28 plain characters or fewer">{recipient.vat_number.national otherwise recipient.tax_code otherwise "99999999999"}</IdCodice>
        </IdFiscaleIVA>
        <CodiceFiscale settle:if="not is_foreign and recipient.tax_code is not empty" settle:identifies="yes" settle:code="yes"
            settle:matches="[0-9]{11}|[A-Z0-9]{16}" settle:form="11 digits, or 16 letters and digits"
            settle:checksum="it.codicefiscale">{recipient.tax_code}</CodiceFiscale>
        <Anagrafica>
          <Denominazione settle:fit="80" settle:required="yes">{recipient.name}</Denominazione>
        </Anagrafica>
      </DatiAnagrafici>
      <Sede>
        <Indirizzo settle:fit="60" settle:required="yes">{recipient.street}</Indirizzo>
        <CAP settle:matches="[0-9]{5}" settle:form="five digits">{if recipient.country is IT then recipient.postcode else "00000"}</CAP>
        <Comune settle:fit="60" settle:required="yes">{recipient.city}</Comune>
        <Provincia settle:if="recipient.country is IT and recipient.province is not empty" settle:code="yes"
            settle:matches="[A-Z]{2}" settle:form="two letters">{recipient.province}</Provincia>
        <Nazione settle:matches="[A-Z]{2}" settle:form="a country's code">{recipient.country}</Nazione>
      </Sede>
    </CessionarioCommittente>
    <SoggettoEmittente settle:if="document.self_billed">CC</SoggettoEmittente>
  </FatturaElettronicaHeader>
  <FatturaElettronicaBody>
    <DatiGenerali>
      <DatiGeneraliDocumento>
        <TipoDocumento settle:if="document.is_gathered and document.kind is invoice">TD24</TipoDocumento>
        <TipoDocumento settle:if="not (document.is_gathered and document.kind is invoice)">{if document.kind is credit_memo then "TD04" else if document.kind is debit_memo then "TD05" else "TD01"}</TipoDocumento>
        <Divisa>{document.currency}</Divisa>
        <Data>{document.date:yyyy-mm-dd}</Data>
        <Numero settle:if="not document.is_draft" settle:matches="(?=.*[0-9])[ -~]{1,20}"
            settle:form="up to 20 plain characters with a digit among them, for check 00425">{document.number}</Numero>
        <Numero settle:if="document.is_draft">DRAFT</Numero>
        <DatiBollo settle:if="sign * untaxed > stamp_duty_above">
          <BolloVirtuale>SI</BolloVirtuale>
          <ImportoBollo settle:matches="[0-9]{1,11}\.[0-9]{2}" settle:form="in whole cents">{stamp_duty:0.00}</ImportoBollo>
        </DatiBollo>
        <ImportoTotaleDocumento settle:matches="-?[0-9]{1,11}\.[0-9]{2}"
            settle:form="in whole cents, with 11 digits at most before them">{sign * document.total:0.00}</ImportoTotaleDocumento>
        <Causale settle:if="document.is_draft">BOZZA DA NON INVIARE. DRAFT, NOT TO BE SENT.</Causale>
        <Causale settle:fit="200" settle:runs-on="yes">{document.subject} Periodo: {document.period_start:mm/yyyy}.</Causale>
        <Causale settle:if="document.note is not empty and (document.corrects is empty or issuer.participant = participant)"
            settle:fit="200" settle:runs-on="yes" settle:required="yes">{document.note}</Causale>
        <Causale settle:if="document.id is not empty" settle:fit="200">{document.id}</Causale>
      </DatiGeneraliDocumento>
      <DatiFattureCollegate settle:if="document.corrects is not empty">
        <IdDocumento settle:matches="[ -~]{1,20}" settle:form="up to 20 plain characters">{document.corrects.number}</IdDocumento>
        <Data settle:required="yes">{document.corrects.date:yyyy-mm-dd}</Data>
      </DatiFattureCollegate>
    </DatiGenerali>
    <DatiBeniServizi>
      <DettaglioLinee settle:each="line" settle:by="market, flow_date">
        <settle:let name="line_total" value="sign * line.amount"/>
        <!-- A line gives a quantity and a price only where they make its total. -->
        <settle:let name="units" value="sign * line.quantity"
            if="sign * line.quantity > 0 and abs(line.quantity * line.price - line.amount) &lt;= 0.01"/>
        <settle:let name="unit_price" value="if units is empty then line_total else line.price"/>
        <settle:let name="what" if="line.market is not empty">{line.market}.</settle:let>
        <settle:let name="day" if="line.flow_date is not empty and document.corrects is empty">{if document.is_gathered then "Periodo dal" else "Data"} {line.flow_date:dd/mm/yyyy}.</settle:let>
        <settle:let name="energy" if="abs(line.quantity) > 0">MWh {sign * line.quantity:0,###}.</settle:let>
        <settle:sum name="summaries" each="vat" value="1" if="vat.code = line.vat_code and vat.rate = line.vat_rate"/>
        <settle:assert that="line.position &lt;= 9999"
            remedy="Lower the parameter lines_per_document.">it has more than 9,999 lines</settle:assert>
        <settle:assert that="line.vat_rate > 0 or line.vat_natura is not empty"
            remedy="Give the VAT code a natura under its fields.">{line.vat_code} is at 0% and has no natura, against checks 00400 and 00429</settle:assert>
        <settle:assert that="line.vat_rate = 0 or line.vat_natura is empty"
            remedy="Remove the natura from the VAT code's fields.">{line.vat_code} is above 0% and has a natura, against checks 00401 and 00430</settle:assert>
        <settle:assert that="abs((units otherwise 1) * unit_price - line_total) &lt;= 0.01">a line's total is not its price times its quantity, against check 00423</settle:assert>
        <settle:assert that="summaries > 0">a line's rate or natura is in no summary, against checks 00443 and 00444</settle:assert>
        <NumeroLinea>{line.position}</NumeroLinea>
        <Descrizione settle:fit="1000" settle:required="yes">{document.subject} {what} {day} {energy}</Descrizione>
        <Quantita settle:if="units is not empty">{units:0.00}</Quantita>
        <UnitaMisura settle:if="units is not empty">MWh</UnitaMisura>
        <PrezzoUnitario>{unit_price:0.00}</PrezzoUnitario>
        <PrezzoTotale settle:matches="-?[0-9]{1,11}\.[0-9]{2,8}" settle:form="of 11 digits and 8 decimals at most">{line_total:0.00}</PrezzoTotale>
        <AliquotaIVA>{line.vat_rate * 100:0.00}</AliquotaIVA>
        <Natura settle:if="line.vat_natura is not empty">{line.vat_natura}</Natura>
        <AltriDatiGestionali settle:if="line.vat_natura is 'N2.1' and is_eu_business">
          <TipoDato>INVCONT</TipoDato>
        </AltriDatiGestionali>
        <AltriDatiGestionali settle:if="line.vat_natura is 'N3.5'">
          <!-- A declaration is for one year. One made in December may be for the next. -->
          <settle:let name="year_taxed">{document.tax_point:yyyy}</settle:let>
          <settle:let name="year_made">{recipient.intent_date:yyyy}</settle:let>
          <settle:let name="year_ahead">{recipient.intent_date + 31 days:yyyy}</settle:let>
          <settle:assert that="not recipient.intent_date > line.vat_first_tax_point"
              remedy="Give the declaration that held then, or else another purchase_vat for that time.">the declaration of intent is dated after the supply</settle:assert>
          <settle:assert that="recipient.intent_date is empty or recipient.intent_date > document.tax_point
              or (recipient.intent_year otherwise year_made) = year_taxed or (recipient.intent_year otherwise year_ahead) = year_taxed"
              remedy="Give that year's in a row of its own, with valid_from.">the declaration of intent is not for {year_taxed}</settle:assert>
          <TipoDato>INTENTO</TipoDato>
          <RiferimentoTesto settle:matches=".{1,60}" settle:form="of 60 characters or fewer">{recipient.intent_protocol}</RiferimentoTesto>
          <RiferimentoData settle:required="yes">{recipient.intent_date:yyyy-mm-dd}</RiferimentoData>
        </AltriDatiGestionali>
      </DettaglioLinee>
      <DatiRiepilogo settle:each="vat">
        <settle:sum name="its_lines" each="line" value="1" if="line.vat_code = vat.code and line.vat_rate = vat.rate"/>
        <settle:sum name="their_total" each="line" value="line.amount" if="line.vat_code = vat.code and line.vat_rate = vat.rate"/>
        <settle:assert that="abs(vat.amount - vat.taxable * vat.rate) &lt;= 0.01"
            remedy="Check how VAT is rounded.">the VAT of {vat.code} is more than 0.01 from its base times its rate, against check 00421</settle:assert>
        <settle:assert that="abs(vat.taxable - their_total) &lt;= 1">the base of {vat.code} is more than 1.00 from its lines, against check 00422</settle:assert>
        <settle:assert that="its_lines > 0">a summary's rate or natura is on no line, against checks 00443 and 00444</settle:assert>
        <AliquotaIVA settle:matches="[0-9]{1,3}\.[0-9]{2}" settle:form="a rate with two decimals at most">{vat.rate * 100:0.00}</AliquotaIVA>
        <Natura settle:if="vat.natura is not empty" settle:matches="N[1457]|N2\.[12]|N3\.[1-6]|N6\.[1-9]"
            settle:form="a code in use, such as N2.1">{vat.natura}</Natura>
        <ImponibileImporto settle:matches="-?[0-9]{1,11}\.[0-9]{2}" settle:form="in whole cents">{sign * vat.taxable:0.00}</ImponibileImporto>
        <Imposta settle:matches="-?[0-9]{1,11}\.[0-9]{2}" settle:form="in whole cents">{sign * vat.amount:0.00}</Imposta>
        <EsigibilitaIVA settle:if="vat.rate > 0">{chargeability}</EsigibilitaIVA>
        <RiferimentoNormativo settle:if="vat.natura is not empty" settle:fit="100" settle:required="yes">{vat.text}</RiferimentoNormativo>
      </DatiRiepilogo>
    </DatiBeniServizi>
    <DatiPagamento settle:if="chargeability is 'I' and not document.payable = document.total">
      <CondizioniPagamento>TP02</CondizioniPagamento>
      <DettaglioPagamento>
        <ModalitaPagamento>MP05</ModalitaPagamento>
        <ImportoPagamento>{sign * document.payable:0.00}</ImportoPagamento>
      </DettaglioPagamento>
    </DatiPagamento>
  </FatturaElettronicaBody>
</p:FatturaElettronica>
