# Italy's electronic invoice, for what the operator invoices and what it buys from abroad.
format: 1

inputs:
  participants:
    columns:
      sdi_code: {type: text, optional: yes, also: [codice destinatario, codice sdi, recipient code]}
      pec: {type: text, optional: yes, also: [pec destinatario]}
      tax_code: {type: text, optional: yes, also: [codice fiscale, fiscal code]}
      tax_regime: {type: text, optional: yes, also: [regime fiscale]}
      intent_protocol:
        says: The protocol of a habitual exporter's declaration of intent.
        type: text
        optional: yes
        also: [protocollo intento, protocollo dichiarazione]
      intent_date: {type: date, optional: yes, also: [data intento, data dichiarazione]}
      intent_year:
        says: The year that the declaration is for, if its date leaves a doubt.
        type: text
        optional: yes
        also: [anno intento, anno dichiarazione]

parameters:
  stamp_duty:
    value: 2
    unit: EUR
    assumed: The operator bears the duty, so it is declared on the invoice and not charged.
  stamp_duty_above:
    says: Stamp duty is declared when the amounts of natura N1, N2.1 and N3.5 exceed this.
    value: 77.47
    unit: EUR

templates:
  fattura: {carries: [tax_code, tax_regime]}
  fatturapa:
    file: fatturapa.xml
    alongside: fattura
    where: document.kind is not notification
    sent_to: SdI
    resend_within: 5
    ref: FatturaPA 1.2.3, format FPR12; Circolare 13/E/2018
    assumed: >-
      SdI's checks are taken from a third party's copy of its specification 1.9.1. An invoice that
      gathers a month is a TD24 (DPR 633/72, art. 21 c. 4 a). A declaration of intent covers the
      year in which it is made and, if that is in December, the next. A buyer abroad with no tax
      number is given 99999999999. A sum to pay that is less than the total goes by transfer.
      Split payment needs a revision, and buyers in the public administration are left out.
  fatturapa_abroad:
    says: TD19 for goods and TD17 for services that are bought from a business abroad.
    file: fatturapa-abroad.xml
    alongside: fattura
    folder: fatturapa
    where: document.series is bought_abroad
    sent_to: SdI
    resend_within: 5
    ref: FatturaPA specification 1.9.1, 3.2
    assumed: >-
      Each is made from the operator's own figures, at the standard rate, and does not cite the
      seller's invoice. It is dated as the month's document is or, for what settles in M+2, on the
      day by which that invoice is due.

labels:
  stamp_duty:       {en: Stamp duty, it: Imposta di bollo}
  stamp_duty_above: {en: Threshold of stamp duty, it: Soglia dell’imposta di bollo}
