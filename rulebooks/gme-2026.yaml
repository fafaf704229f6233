# yaml-language-server: $schema=rulebook.schema.json
format: 1
id: gme-2026
title: Electricity market as it runs in 2026, read from GME's public pages
assumed: >-
  The technical rule now in force was not available to read. What GME's public pages and the law
  state is cited, and the rest is assumed or is as in tr08-d7. The first day, 2022-03-14, is that of
  the first cycle in GME's notice of March 2022.
extends: tr08-d7
in_force_from: 2022-03-14
refuse_earlier: Settle earlier deliveries under tr08-rev5 (monthly) or tr08-d7 (weekly).
include: [common/gme-intervals, common/gme-vat-2026, common/fatturapa, examples/gme-2026]

sample:
  trades: samples/gme-2026-trades.csv
  participants: samples/gme-2026-participants.csv
  lookups: {pun: samples/gme-2026-pun.csv}

parameters:
  spot_fee_first:  {value: 0,     ref: &fees "GME's page of fees"}
  spot_fee_second: {value: 0.04,  ref: *fees}
  spot_fee_third:  {value: 0.03,  ref: *fees}
  spot_fee_above:  {value: 0.02,  ref: *fees}
  mte_fee:         {value: 0.01,  ref: *fees}
  access_fee:      {value: 7500,  ref: *fees}
  yearly_fee:      {value: 10000, ref: *fees}
  operator_cuc: {type: text, says: "GME's code as a sender of CBI files, if its method asks for them."}
  compensation_from:
    says: The first day of delivery on which purchases are valued at the zonal price.
    value: 2025-01-01
    ref: &spot GME's page on the spot market

deadlines:
  balance:
    period: week
    working_days: 1
    calendar: sepa_days
    ref: &payment GME, "Payment of completed transactions"
    assumed: Good Friday is closed, and no cycle is postponed.
    joined_by:
      month: &last_cycle
        last_in_month: +2
        judged_by: debtor_payment
        ref: *payment
        assumed: MTE, MPEG and all fees are paid in the last cycle that is debited in M+2.
      admission: *last_cycle
      anniversary: *last_cycle
  debtor_payment:
    working_days: 1
    after: balance
    calendar: sepa_days
    ref: *payment
    assumed: GME states Tuesday, which is read as the second working day.
  creditor_payment:
    working_days: 2
    after: balance
    calendar: sepa_days
    ref: *payment
    assumed: GME states Wednesday, which is read as the third working day.
  late_invoice_payment:
    weekday: wednesday
    roll: following
    calendar: sepa_days
    unless: {day_has_passed: {then: {weekday: wednesday, roll: following}}}
    postpone: removed
    ref: *payment
    assumed: A late seller is paid on the first Wednesday from its invoice, or the next working day.

charges:
  compensation:
    says: A purchase for withdrawal gets back the zonal price less the PUN Index.
    where: side is BID and market is MGP and unit_type is CONS and flow_date >= compensation_from
    amount: quantity * (pun - price)
    vat: purchase_vat_code
    document: purchases
    shows: {market: Compensazione PUN, quantity: empty, price: empty}
    ref: *spot
    assumed: It is a line of its own on the purchases document, with the purchase's VAT.
  untyped_purchases:
    like: purchases
    instead_of: [purchases]
    where: >-
      market is MGP and unit_type not in [CONS, PROD] and flow_date >= compensation_from
      and price >= 0
    document: purchases
    ref: *spot
    assumed: A purchase with no known type of unit is not taken to be for withdrawal.
    warns: >-
      Some MGP purchases have no unit_type, or one other than CONS and PROD, so they get no PUN
      compensation. Write CONS, in capitals, for those that are for withdrawal.
  foreign_withdrawals:
    like: purchases
    instead_of: [purchases]
    where: >-
      unit_type is CONS and (residence otherwise country) is not IT and taxable and not dealer
      and price >= 0
    document: purchases
    ref: DPR 633/72, art. 7-bis c. 3 b
    assumed: It is taxed as any other purchase from abroad, until an accountant says otherwise.
    warns: >-
      A business abroad that is not a dealer has bought energy for withdrawal, and is charged no
      VAT. Energy that it consumes in Italy may bear Italian VAT (DPR 633/72, art. 7-bis c. 3 b).
      Ask an accountant. If the buyer is a dealer, say so in the participants file.

  negative_sales:
    says: At a price below zero, GME does the seller a service by taking its energy.
    instead_of: [sales]
    where: price < 0
    amount: -quantity * price
    vat: fee_vat_code
    ref: &taxation GME, "Accounting and taxation"
    assumed: It has the VAT of a fee.
  negative_purchases:
    says: At a price below zero, the buyer does GME a service by taking the energy.
    instead_of: [purchases]
    where: price < 0
    amount: -quantity * price
    vat: service_vat_code
    ref: *taxation
  negative_forward_sales:
    like: negative_sales
    instead_of: [forward_sales, cde_sales]
    assumed: &monthly On the markets that settle in M+2, such a service settles then too.
  negative_forward_purchases:
    like: negative_purchases
    instead_of: [forward_purchases, cde_purchases]
    assumed: *monthly

templates:
  fattura: {beside: [tr08.xsd, fattura.xsd], stylesheet: fattura.css}

documents:
  purchases: &weekly
    ref: GME, "Accounting and taxation"; L. 239/2004, art. 1 c. 38
    assumed: Payment is the tax point, and the debtors' day decides for both sides.
  sales: *weekly
  negative_sales:
    like: purchases
    fields: &taken {side: BID, subject: Servizi per le vendite concluse a prezzo negativo.}
  negative_purchases:
    like: sales
    fields: &given {side: OFF, subject: Servizi per gli acquisti conclusi a prezzo negativo.}
  negative_forward_sales: {like: forward_purchases, fields: *taken, assumed: *monthly}
  negative_forward_purchases: {like: forward_sales, fields: *given, assumed: *monthly}

methods:
  SDD B2B: removed
  Bonifico Urgente: {kind: transfer, says: Debtors send an urgent transfer. Direct debit is suspended., ref: *payment}
  SCT urgent:
    assumed: >-
      SEPA has no urgent transfer. The bank is taken to accept one as a pain.001 with the service
      level URGP. For a bank that asks for CBI's own format, add 'format: cbi' and set operator_cuc.

sepa: {cuc: operator_cuc}

netting:
  balance:
    collect: {method: Bonifico Urgente, ref: *payment}
    pay: {ref: *payment}

guarantees:
  purchases:
    charges: [purchases, untyped_purchases, foreign_withdrawals, compensation, forward_purchases,
              cde_purchases, negative_sales, negative_forward_sales]

labels:
  compensation:               {en: PUN compensation, it: Compensazione PUN}
  compensation_from:          {en: First day of the PUN compensation, it: Primo giorno della compensazione PUN}
  operator_cuc:               {en: GME’s CBI code (CUC), it: Codice CUC del GME}
  untyped_purchases:          {en: Purchases by other units, it: Acquisti di altre unità}
  foreign_withdrawals:        {en: Withdrawals by businesses abroad, it: Prelievi di soggetti esteri}
  negative_sales:             {en: Sales at a negative price, it: Vendite a prezzo negativo}
  negative_purchases:         {en: Purchases at a negative price, it: Acquisti a prezzo negativo}
  negative_forward_sales:     {en: Forward sales at a negative price, it: Vendite a termine a prezzo negativo}
  negative_forward_purchases: {en: Forward purchases at a negative price, it: Acquisti a termine a prezzo negativo}
