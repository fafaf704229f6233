<?xml version="1.0" encoding="UTF-8"?>
<?xml-stylesheet type="text/xsl" href="FatturaNew.xslt"?>
<!-- The layout of Technical Rule 08, paragraphs 10 and 11. -->
<Fattura xmlns:settle="urn:settle:template">
  <DOCUMENT>{if document.kind is notification then "C" else "F"}</DOCUMENT>
  <DOCUMENT_ID>{document.id}</DOCUMENT_ID>
  <HeaderFattura>
    <ABP_ID></ABP_ID>
    <ACCOUNT_NUMBER>{issuer.account_number otherwise recipient.account_number}</ACCOUNT_NUMBER>
    <DOCUMENT_DATE>{document.date:yyyymmdd}</DOCUMENT_DATE>
    <DOCUMENT_TYPE settle:identifies="yes">ME</DOCUMENT_TYPE>
    <TRX_TYPE settle:identifies="yes">{document.side}</TRX_TYPE>
    <PERIOD settle:identifies="yes">{document.period_start:mmyyyy}</PERIOD>
    <TAX_REFERENCE_FROM>{issuer.vat_number}</TAX_REFERENCE_FROM>
    <OP_NAME_FROM>{issuer.name}</OP_NAME_FROM>
    <SDC_CODE_FROM settle:identifies="yes">{issuer.participant}</SDC_CODE_FROM>
    <STREET_FROM>{issuer.street}</STREET_FROM>
    <CITY_FROM>{issuer.city}</CITY_FROM>
    <PROVINCE_FROM>{issuer.province}</PROVINCE_FROM>
    <ZIPCODE_FROM>{issuer.postcode}</ZIPCODE_FROM>
    <COUNTRY_FROM>{issuer.country.alpha3}</COUNTRY_FROM>
    <LEGAL_NOTES_FROM>{issuer.legal_notes}</LEGAL_NOTES_FROM>
    <PHONE_FROM>{issuer.phone}</PHONE_FROM>
    <FAX_FROM>{issuer.fax}</FAX_FROM>
    <EMAIL_FROM>{issuer.email}</EMAIL_FROM>
    <DOCUMENT_OBJECT>{document.subject}</DOCUMENT_OBJECT>
    <TAX_INFO>{document.vat_text}</TAX_INFO>
    <PAYMENT_INFO>{if document.is_early then "BOZZA: importi provvisori, da non fatturare." else empty}</PAYMENT_INFO>
    <INVOICE_NOTE1>{document.note}</INVOICE_NOTE1>
    <INVOICE_NOTE_1>{recipient.customer_code}</INVOICE_NOTE_1>
    <TAX_REFERENCE_TO>{recipient.vat_number}</TAX_REFERENCE_TO>
    <OP_NAME_TO>{recipient.name}</OP_NAME_TO>
    <SDC_CODE_TO settle:identifies="yes">{recipient.participant}</SDC_CODE_TO>
    <STREET_TO>{recipient.street}</STREET_TO>
    <CITY_TO>{recipient.city}</CITY_TO>
    <PROVINCE_TO>{recipient.province}</PROVINCE_TO>
    <ZIPCODE_TO>{recipient.postcode}</ZIPCODE_TO>
    <COUNTRY_TO>{recipient.country.alpha3}</COUNTRY_TO>
    <STREET_TO_2></STREET_TO_2>
    <CITY_TO_2></CITY_TO_2>
    <PROVINCE_TO_2></PROVINCE_TO_2>
    <ZIPCODE_TO_2></ZIPCODE_TO_2>
    <COUNTRY_TO_2></COUNTRY_TO_2>
    <AMOUNT>{document.taxable:0,##}</AMOUNT>
    <TAX_AMOUNT>{document.vat:0,##}</TAX_AMOUNT>
    <TOTAL_AMOUNT>{document.total:0,##}</TOTAL_AMOUNT>
    <QUANTITY>{document.quantity:0,###}</QUANTITY>
    <INVOICE_NUMBER>{document.number}</INVOICE_NUMBER>
    <INVOICE_DATE>{document.invoice_date:yyyymmdd}</INVOICE_DATE>
    <INVOICE_DUE_DATE>Scadenza e pagamento seguono la disposizione tecnica di funzionamento n. 08 ME.</INVOICE_DUE_DATE>
  </HeaderFattura>
  <Summary1 settle:each="vat">
    <AMOUNT>{vat.taxable:0,##}</AMOUNT>
    <TAX_CODE>{vat.code}</TAX_CODE>
    <TAX_AMOUNT>{vat.amount:0,##}</TAX_AMOUNT>
    <TOTAL_AMOUNT>{vat.total:0,##}</TOTAL_AMOUNT>
    <TAX_RATE>{vat.rate * 100:0,00}</TAX_RATE>
    <QUANTITY>{vat.quantity:0,###}</QUANTITY>
  </Summary1>
  <Summary2 settle:each="subtotal">
    <TAX_CODE>{subtotal.vat_code}</TAX_CODE>
    <MARKET>{subtotal.market}</MARKET>
    <AMOUNT>{subtotal.taxable:0,##}</AMOUNT>
    <QUANTITY>{subtotal.quantity:0,###}</QUANTITY>
  </Summary2>
  <ElencoLinee>
    <Linea settle:each="line">
      <UNIT_TYPE>{line.unit_type}</UNIT_TYPE>
      <UNIT_CODE>{line.unit_code}</UNIT_CODE>
      <MARKET>{line.market}</MARKET>
      <SUPPLY_CODE settle:identifies="yes">{if line.market is CDE then line.supply_code else line.supply_code otherwise line.trade_id}</SUPPLY_CODE>
      <TAX_CODE>{line.vat_rate * 100:0,00}</TAX_CODE>
      <FLOW_DATE>{if line.market in [MTE, CDE] then line.trade_date otherwise line.flow_date else line.flow_date:yyyymmdd}</FLOW_DATE>
      <FLOW_HOUR>{line.flow_hour}</FLOW_HOUR>
      <UNIT_OF_MEASURE>{if line.quantity is empty then empty else "MWH"}</UNIT_OF_MEASURE>
      <QUANTITY>{line.quantity:0,###}</QUANTITY>
      <UNIT_SELLING_PRICE>{line.price:0,######}</UNIT_SELLING_PRICE>
      <LINE_AMOUNT>{line.amount:0,##}</LINE_AMOUNT>
    </Linea>
  </ElencoLinee>
</Fattura>
