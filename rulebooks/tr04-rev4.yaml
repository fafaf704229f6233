# yaml-language-server: $schema=rulebook.schema.json
# Paragraphs are numbered as in the Italian text; the English one repeats 8 and 9.
format: 1
id: tr04-rev4
title: Green certificates, settled by session (GME Technical Rule 04 rev4)
book: green-certificates
published: 2012-01-03
include: [common/italy, common/gme, common/gme-files, examples/tr04-rev4]

sample:
  trades: samples/tr04-trades.csv
  participants: samples/tr04-participants.csv

operator:
  participant: removed
  legal_notes: Capitale Sociale Euro 7.500.000 i.v. R.I.RM C.F.n.06208031002, REA RM n.953866
    s.u. GSE S.p.A. ex art.5 D.Lgs.79/99
  phone: 06/80124082
  fax: 06/80124589

inputs:
  trades:
    columns:
      market: {values: [MCV]}
      quantity: {minimum: 0, unit: certificates}
      price: {unit: EUR/certificate}

parameters:
  vat_standard: {value: 21%, ref: §11}
  fee_first: {value: 0.06, unit: EUR/certificate, assumed: &prices "The rule sets no amount; GME's price list."}
  fee_above: {value: 0.03, unit: EUR/certificate, assumed: *prices}

periods:
  session: {every: working_day, ref: §1}
  month: {every: month, ref: §4}

deadlines:
  notification:    {working_days: 1, ref: §2}
  italian_invoice: {working_days: 2, ref: §2.1}
  foreign_invoice:
    working_days: 2
    ref: §2.2
    unless:
      turn_of_month:
        falls_on: [{working_day: last}, {working_day: 1, month: +1}]
        then: {working_day: 1, month: +1}
        ref: §2.2
  invoice:
    working_days: 2
    ref: §4
    unless:
      next_month:
        falls_after: {day: last}
        then: {working_day: last}
        ref: §4
        assumed: The rule says only that the invoice stays in the session's month.
  creditor_payment: {working_days: 3, ref: §9}
  deposit_refund:
    working_days: 1
    ref: §7
    assumed: The rule leaves the day of the refund to Technical Rule 02.
  payment_after_invoice: {working_days: 1, after: invoice_received, ref: §9}
  fee_invoice: {period: month, working_day: 8, month: +1, ref: §4}
  fee_payment: {working_day: last, after: fee_invoice, ref: §8}

vat_codes:
  V1: {rate: vat_standard, text: "vendita imponibile {rate * 100:0,##}%", ref: Appendix}
  V8: {rate: 0%, text: "non soggetta, art. 7 ter DPR 633/72", ref: Appendix}
  A1: {rate: vat_standard, text: "operazione imponibile {rate * 100:0,##}%", ref: Appendix}
  A7: {rate: 0%, text: "inversione contabile, artt. 44 e 196 Dir. 2006/112/CE", ref: Appendix}

tables:
  purchase_vat_code:
    ref: §11
    when: [vat_residence, taxable]
    rows:
      domestic:    [IT,     any, V1]
      eu_business: [EU,     yes, V8]
      eu_consumer: [EU,     no,  V1]
      outside_eu:  [NON_EU, any, V8]

  sale_vat_code:
    ref: §11
    when: [vat_residence]
    rows:
      domestic: [IT,     A1]
      foreign:  [not IT, A7]

  seller_invoice_deadline:
    ref: §2
    when: [vat_residence]
    rows:
      domestic: [IT,     italian_invoice]
      foreign:  [not IT, foreign_invoice]

  creditor_deadline:
    ref: §9
    when: [vat_residence]
    rows:
      domestic: [IT,     creditor_payment]
      foreign:  [not IT, payment_after_invoice]

charges:
  purchases:
    where: side is BID
    amount: quantity * price
    vat: purchase_vat_code
    ref: §4
  sales:
    where: side is OFF
    amount: quantity * price
    vat: sale_vat_code
    ref: §2
  fees:
    volume: abs(quantity)
    bands:
      first: {up_to: 2500, rate: fee_first}
      above: {rate: fee_above}
    vat: purchase_vat_code
    shows: {market: MCV}
    ref: §4
    assumed: The bands are marginal, and count a month's certificates, bought plus sold.

templates:
  fattura: {file: tr04.xml, beside: [FatturaNew.xslt, tr04.xsd, fattura.xsd], ref: "§3, §5"}

documents:
  purchases:
    owed_by: participant
    invoice: invoice
    tax_point: period_end
    netting: session
    template: fattura
    fields: {side: BID, subject: Operazioni svolte sul mercato dei certificati verdi}
    ref: §4
    assumed: &tax_point The tax point is the day of the session.
  sales:
    owed_by: operator
    notification: notification
    awaits_invoice: seller_invoice_deadline
    tax_point: period_end
    netting: session
    template: fattura
    fields: {side: OFF, subject: Operazioni svolte sul mercato dei certificati verdi}
    ref: §2
    assumed: *tax_point
  fees:
    owed_by: participant
    period: month
    invoice: fee_invoice
    tax_point: fee_invoice
    netting: fees
    template: fattura
    fields: {side: BID, subject: Corrispettivi per le operazioni sul mercato dei certificati verdi}
    ref: §4

methods:
  deposit: {kind: deposit, refund: deposit_refund, ref: §7}

netting:
  session:
    collect: {due: period_end, method: deposit, ref: §7}
    pay: {due: creditor_deadline, method: bank_transfer, ref: §9}
    late_invoice:
      paid_on: payment_after_invoice
      offset: no
      ref: §6, §9
      assumed: Until the seller's invoice arrives, its deposit stays as cover for all its purchases.
    ref: §6
  fees:
    collect: {due: fee_payment, method: bank_transfer}
    pay: {due: fee_payment, method: bank_transfer}
    ref: §8
