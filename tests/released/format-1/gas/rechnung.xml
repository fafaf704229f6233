<?xml version="1.0" encoding="UTF-8"?>
<Rechnung xmlns:settle="urn:settle:template" id="{document.id}" art="{document.kind}">
  <Nummer datum="{document.invoice_date:dd.mm.yyyy}">{document.number}</Nummer>
  <Zeitraum von="{document.period_start:dd.mm.yyyy}" bis="{document.period_end:dd.mm.yyyy}"/>
  <Aussteller settle:identifies="yes" land="{issuer.land}">{issuer.name}</Aussteller>
  <Kunde settle:identifies="yes" land="{recipient.land}">{recipient.name}</Kunde>
  <Posten settle:each="line" menge="{line.menge:0,##}" preis="{line.preis:0,00}">
    <Nr settle:identifies="yes">{line.nr}</Nr>
    <Betrag>{line.amount:0,00}</Betrag>
  </Posten>
  <Steuer settle:each="vat" code="{vat.code}" betrag="{vat.amount:0,00}">{vat.text}</Steuer>
  <Summe netto="{document.taxable:0,00}" steuer="{document.vat:0,00}"
         brutto="{document.total:0,00}" waehrung="{document.currency}"/>
</Rechnung>
