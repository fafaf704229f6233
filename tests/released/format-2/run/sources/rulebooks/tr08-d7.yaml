# yaml-language-server: $schema=rulebook.schema.json
format: 1
id: tr08-d7
title: Electricity market, settled weekly (GME Consultation 07/2014)
extends: tr08-rev5
include: [common/gme-daily-products, examples/tr08-d7]

sample:
  parameters:
    operator_iban: IT55Z9999999999000000000001
    operator_bic: SAMPITMMXXX
    operator_creditor_id: IT81ZZZ0000099999999990

parameters:
  operator_iban: {type: text, says: GME's account. Bank files need it; give it with --set.}
  operator_bic: {type: text, says: The BIC of GME's bank.}
  operator_creditor_id: {type: text, says: GME's SEPA creditor identifier.}

calendars:
  sepa_days:
    based_on: working_days
    easter: {Good Friday: -2}
    assumed: Good Friday counts as a holiday, because SEPA is closed.

periods:
  week: {every: week, ref: Consultation §2 a}

deadlines:
  balance:
    period: week
    weekday: monday
    week: +1
    ref: Consultation §2 a
    postpone: &to_a_clear_week
      days: 7
      while:
        holiday:
          holiday_on: [monday, tuesday, wednesday, thursday, friday]
          calendar: sepa_days
          ref: Consultation §2 d, figure 3
        month_end:
          month_ends_on: [tuesday, wednesday, thursday]
          ref: Consultation §2 e, note 14
    joined_by:
      month: &last_cycle
        last_in_month: +2
        judged_by: debtor_payment
        ref: Consultation note 5, §2.4
        assumed: Monthly amounts and all fees are paid in the last cycle that is debited in M+2.
      admission: *last_cycle
      anniversary: *last_cycle
  debtor_payment:   {days: 1, after: balance, ref: Consultation §2 d}
  creditor_payment: {days: 4, after: balance, ref: Consultation §2 d}
  deferred_invoice: {period: week, working_day: last, after: debtor_payment, ref: Consultation §2 e}
  late_invoice_payment:
    weekday: friday
    after: invoice_received
    ref: Consultation §2 d
    assumed: A late seller is paid with the first cycle whose Friday is not before its invoice.
    unless:
      day_has_passed:
        falls_before: {days: 0}
        then: {weekday: friday, week: +1}
    postpone: *to_a_clear_week
  single_buyer_payment: removed
  msd_payment: removed
  access_payment: removed
  yearly_payment: removed

tables:
  debtor_deadline: removed
  bank_transfer: removed

out_of_scope:
  other_platforms: removed

charges:
  purchases:
    where: side is BID and market in [MGP, MI, PCE]
    ref: Consultation §2
    assumed: &no_fee PCE and MPEG trades bring no fee.
  sales:
    where: side is OFF and market in [MGP, MI, PCE]
    ref: Consultation §2
  forward_purchases:
    where: side is BID and market in [MTE, MPEG]
    amount: quantity * price
    vat: purchase_vat_code
    ref: Consultation note 5, §2.4
    assumed: *no_fee
  forward_sales:
    where: side is OFF and market in [MTE, MPEG]
    amount: quantity * price
    vat: sale_vat_code
    ref: Consultation note 5, §2.4

documents:
  purchases:
    period: week
    notification: balance
    invoice: removed
    on_account: removed
    gathered: &monthly {period: month, invoice: deferred_invoice, ref: Consultation §2 e}
    tax_point: debtor_payment
    ref: Consultation §2 a
    assumed: &tax_point The tax point is the debit day, and VAT runs on through the invoice's month.
  sales:
    period: week
    notification: balance
    awaits_invoice: removed
    gathered: *monthly
    tax_point: debtor_payment
    ref: Consultation §2 a
    assumed: *tax_point
  forward_purchases:
    owed_by: participant
    notification: pro_forma
    invoice: invoice
    tax_point: invoice
    on_account: yes
    netting: balance
    template: fattura
    fields: {side: BID, subject: Operazioni svolte su MTE e MPEG nel periodo indicato.}
    ref: Consultation §2.4
  forward_sales:
    owed_by: operator
    notification: pro_forma
    awaits_invoice: invoice
    tax_point: invoice
    netting: balance
    template: fattura
    fields: {side: OFF, subject: Operazioni svolte su MTE e MPEG nel periodo indicato.}
    ref: Consultation §2.4
  msd_fees: {netting: balance}
  access_fee: {netting: balance}
  yearly_fee: {netting: balance}

methods:
  SDD B2B: {kind: sepa_direct_debit, scheme: B2B, ref: Consultation §2 c}
  SCT urgent: {kind: sepa_credit_transfer, urgent: yes, ref: Consultation §2 c}
  BIR: removed
  Bonifico Urgente: removed

netting:
  balance:
    cycle: balance
    collect:
      due: debtor_payment
      method: SDD B2B
      ref: Consultation §2 c
      assumed: The single buyer has no day of its own.
    pay: {method: SCT urgent, ref: Consultation §2 c}
    ref: Consultation §2 b, §2.4
  msd_fees: removed
  access_fee: removed
  yearly_fee: removed

guarantees:
  purchases:
    charges: [purchases, forward_purchases, cde_purchases]
    until: creditor_payment
    says: A purchase holds its guarantee until the creditors are paid.

sepa:
  iban: operator_iban
  bic: operator_bic
  creditor_id: operator_creditor_id
  mandate_months: 36
  mandate_test:
    amount: 1
    refund_after: 3
    assumed: The refund is sent once the debit is final, on the third working day.
  ref: Consultation §2 c, note 9
