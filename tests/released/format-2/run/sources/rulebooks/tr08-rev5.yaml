# yaml-language-server: $schema=rulebook.schema.json
format: 1
id: tr08-rev5
title: Electricity market, settled monthly (GME Technical Rule 08 rev5)
book: electricity
published: 2012-01-03
include: [common/italy, common/gme, common/gme-files, common/gme-offers, examples/tr08-rev5]

sample:
  trades: samples/tr08-trades.csv
  participants: samples/tr08-participants.csv

operator:
  legal_notes: Capitale Sociale Euro 7.500.000 i.v. R.I.RM C.F.n.06208031002,REA RM n.953866
    s.u. GRTN S.p.A. ex art.5 D.Lgs.79/99
  phone: 06/80124067
  fax: 06/80124524

inputs:
  trades:
    columns:
      quantity: {unit: MWh}
      price: {unit: EUR/MWh}
      market:
        values: [MGP, MI, MTE, CDE, MSD, PCE, MPEG]
        spellings:
          MI: [MI1, MI2, MI3, MI4, MI5, MI6, MI7, MI-A1, MI-A2, MI-A3]

parameters:
  vat_standard: {value: 21%, ref: Appendix}
  vat_reduced: {value: 10%, ref: Appendix}

  spot_fee_first:
    value: 0
    unit: EUR/MWh
    assumed: &prices The rule sets no amount; GME's 2012 price list.
  spot_fee_second: {value: 0.04,  unit: EUR/MWh, assumed: *prices}
  spot_fee_third:  {value: 0.03,  unit: EUR/MWh, assumed: *prices}
  spot_fee_above:  {value: 0.02,  unit: EUR/MWh, assumed: *prices}
  mte_fee:         {value: 0.01,  unit: EUR/MWh, assumed: *prices}
  cde_fee:         {value: 0.045, unit: EUR/MWh, assumed: *prices}
  msd_fee:         {value: 0.04,  unit: EUR/MWh, assumed: *prices}
  access_fee:      {value: 7500,  unit: EUR,     assumed: *prices}
  yearly_fee:      {value: 10000, unit: EUR,     assumed: *prices}

  own_funds_cap:
    value: 2500000
    unit: EUR
    ref: §7
    assumed: The rule leaves the yearly maximum to art. 89.2 of the Electricity Market Rules.
  default_penalty: {value: 1%, ref: "Electricity Market Rules, art. 91"}
  legal_rate:
    says: Italy's legal rate of interest, which a decree sets for each year.
    ref: §7; Civil Code, art. 1284
    dated:
      2004-01-01: 2.5%
      2008-01-01: 3%
      2010-01-01: 1%
      2011-01-01: 1.5%
      2012-01-01: 2.5%
      2014-01-01: 1%
      2015-01-01: 0.5%
      2016-01-01: 0.2%
      2017-01-01: 0.1%
      2018-01-01: 0.3%
      2019-01-01: 0.8%
      2020-01-01: 0.05%
      2021-01-01: 0.01%
      2022-01-01: 1.25%
      2023-01-01: 5%
      2024-01-01: 2.5%
      2025-01-01: 2%
      2026-01-01: {value: 1.6%, until: 2026-12-31}

periods:
  month: {every: month, ref: §1}
  admission: {every: day, listed: no, ref: §8}
  anniversary: {every: month, listed: no, ref: §3}

deadlines:
  pro_forma:            {day: 14, month: +1, roll: following, ref: §2}
  invoice:              {working_day: 6, month: +2, ref: "§3, §4"}
  balance:              {working_day: 10, month: +2, ref: §5}
  debtor_payment:       {working_day: 15, month: +2, at: 10:30, ref: §6.1}
  single_buyer_payment: {working_day: 16, month: +2, at: 10:30, ref: §6.2}
  creditor_payment:     {working_day: 16, month: +2, ref: §7}
  late_payment:         {working_days: 5, after: debtor_payment, at: 10:30, ref: §6.1}
  second_payout:        {working_days: 5, after: creditor_payment, ref: §7}

  guarantee_payout: {working_days: 5, after: guarantee_collected, ref: §7}
  late_invoice_payment:
    working_day: 16
    after: invoice_received
    ref: §7
    assumed: The rule gives this day for an invoice that is in time, and none for a late one.
    unless:
      day_has_passed:
        falls_before: {days: 0}
        then: {working_day: 16, month: +1}
        assumed: The rule is silent on an invoice that arrives after the day of payment.

  msd_invoice:
    days: 0
    after: msd_results
    expected: invoice
    ref: §3
    assumed: With no events, Terna's results arrive on the day of the other invoices.
  msd_payment:
    working_day: 16
    after: msd_invoice
    ref: §8
    unless:
      day_has_passed:
        falls_before: {days: 0}
        then: {working_day: 16, month: +1}
        assumed: The rule is silent on an invoice that is dated after the day of payment.
  access_invoice: {period: admission, days: 0, assumed: The invoice is dated on admission.}
  access_payment: {days: 30, after: access_invoice, ref: §8}
  yearly_invoice: {period: anniversary, working_day: 3, month: +1, ref: §3}
  yearly_payment: {working_day: last, after: yearly_invoice, ref: §8}

vat_codes:
  V1: {rate: vat_standard, text: "vendita imponibile {rate * 100:0,##}%", ref: Appendix}
  V2: {rate: vat_reduced, text: "vendita imponibile {rate * 100:0,##}%", ref: Appendix}
  V3: {rate: 0%, text: "non imponibile, art. 8 c. 1 lett. c DPR 633/72", ref: Appendix}
  V4: {rate: 0%, text: "non soggetta, art. 7 bis DPR 633/72", ref: Appendix}
  V5: {rate: 0%, text: "non soggetta, art. 8 DPR 633/72", ref: Appendix}
  V8: {rate: 0%, text: "non soggetta, art. 7 ter DPR 633/72", ref: Appendix}
  W0: {rate: 0%, text: "esclusa, art. 15 c. 1 n. 1 DPR 633/72", ref: Appendix}
  A1: {rate: vat_standard, text: "operazione imponibile {rate * 100:0,##}%", ref: Appendix}
  A2: {rate: vat_reduced, text: "operazione imponibile {rate * 100:0,##}%", ref: Appendix}
  A6: {rate: 0%, text: "inversione contabile, art. 38 Dir. 2006/112/CE", ref: Appendix}

tables:
  purchase_vat_code:
    ref: Appendix
    assumed: &who The appendix lists the codes, but not who gets which.
    when: [vat_residence, taxable, purchase_vat]
    rows:
      domestic:    [IT,     any, standard, V1]
      reduced:     [IT,     any, reduced,  V2]
      exporter:    [IT,     any, exporter, V3]
      eu_business: [EU,     yes, any,      V4]
      eu_consumer: [EU,     no,  any,      V1]
      outside_eu:  [NON_EU, any, any,      V5]

  sale_vat_code:
    ref: Appendix
    assumed: *who
    when: [vat_residence, sale_vat]
    rows:
      standard: [IT,     standard, A1]
      reduced:  [IT,     reduced,  A2]
      foreign:  [not IT, any,      A6]

  fee_vat_code:
    ref: Appendix
    assumed: *who
    when: [vat_residence, taxable, purchase_vat]
    rows:
      domestic:    [IT,     any, not exporter, V1]
      exporter:    [IT,     any, exporter,     V3]
      eu_business: [EU,     yes, any,          V8]
      eu_consumer: [EU,     no,  any,          V1]
      outside_eu:  [NON_EU, any, any,          V8]

  debtor_deadline:
    says: The single buyer (Acquirente Unico) pays a day later than the others.
    when: [role]
    rows:
      others:       {cells: [not single_buyer, debtor_payment], ref: §6.1}
      single_buyer: {cells: [single_buyer, single_buyer_payment], ref: §6.2}

out_of_scope:
  other_platforms:
    says: Bilateral contracts and daily products are not settled under this rule.
    where: market in [PCE, MPEG]

charges:
  purchases:
    where: side is BID and market in [MGP, MI, MTE]
    amount: quantity * price
    vat: purchase_vat_code
    ref: §2 a, §3 a
  sales:
    where: side is OFF and market in [MGP, MI, MTE]
    amount: quantity * price
    vat: sale_vat_code
    ref: §2 d, §4
  cde_purchases:
    where: side is BID and market is CDE
    amount: quantity * price
    vat: purchase_vat_code
    ref: §2 b, §3 a
  cde_sales:
    where: side is OFF and market is CDE
    amount: quantity * price
    vat: sale_vat_code
    ref: §2 e, §4

  spot_fees:
    where: market in [MGP, MI] and kind is not non_arbitrage
    volume: abs(quantity)
    bands:
      first:  {up_to: 20000,    rate: spot_fee_first}
      second: {up_to: 1000000,  rate: spot_fee_second}
      third:  {up_to: 10000000, rate: spot_fee_third}
      above:  {rate: spot_fee_above}
    vat: fee_vat_code
    document: fees
    shows: {market: MGP/MI}
    ref: §2 f, §3 c
    assumed: The bands are marginal, and count what is bought plus what is sold.
  mte_fees:
    where: market is MTE
    volume: abs(quantity)
    rate: mte_fee
    vat: fee_vat_code
    document: fees
    shows: {market: MTE}
    ref: §2 f, §3 c
  cde_fees:
    where: market is CDE
    volume: abs(quantity)
    rate: cde_fee
    vat: fee_vat_code
    shows: {market: CDE}
    ref: §2 g, §3 c
  msd_fees:
    says: Terna settles the energy, so these trades bring only a fee.
    where: market is MSD
    volume: abs(quantity)
    rate: msd_fee
    claims_trades: yes
    vat: fee_vat_code
    shows: {market: MSD}
    ref: §3

  penalties:
    from: events
    where: event is penalty
    amount: amount
    vat: W0
    ref: §2 c, §3 b
  access_fee:
    from: participants
    dated: admitted_on
    amount: access_fee
    vat: fee_vat_code
    ref: §8
  yearly_fee:
    from: participants
    dated: admitted_on
    every_months: 12
    amount: yearly_fee
    vat: fee_vat_code
    ref: §3

templates:
  fattura: {file: tr08.xml, beside: [FatturaNew.xslt, tr08.xsd, fattura.xsd], ref: "§10, §11"}

documents:
  purchases:
    owed_by: participant
    notification: pro_forma
    invoice: invoice
    tax_point: invoice
    on_account: yes
    netting: balance
    template: fattura
    fields: &bought {side: BID, subject: Operazioni svolte sul mercato elettrico nel periodo indicato.}
    ref: §2 a, §3 a
    assumed: &tax_point The tax point is the invoice date.
  sales:
    owed_by: operator
    notification: pro_forma
    awaits_invoice: invoice
    tax_point: invoice
    netting: balance
    template: fattura
    fields: &sold {side: OFF, subject: Operazioni svolte sul mercato elettrico nel periodo indicato.}
    ref: §2 d, §4
    assumed: *tax_point
  cde_purchases:
    owed_by: participant
    notification: pro_forma
    invoice: invoice
    tax_point: invoice
    on_account: yes
    netting: balance
    template: fattura
    fields: *bought
    ref: §2 b, §3 a
  cde_sales:
    owed_by: operator
    notification: pro_forma
    awaits_invoice: invoice
    tax_point: invoice
    netting: balance
    template: fattura
    fields: *sold
    ref: §2 e, §4
  fees:
    owed_by: participant
    notification: pro_forma
    invoice: invoice
    tax_point: invoice
    netting: balance
    template: fattura
    fields: {side: BID, subject: "Corrispettivi per le operazioni su MGP, MI e MTE."}
    ref: §2 f, §3 c
  cde_fees:
    owed_by: participant
    notification: pro_forma
    invoice: invoice
    tax_point: invoice
    netting: balance
    template: fattura
    fields: {side: BID, subject: Corrispettivi per le operazioni su CDE.}
    ref: §2 g, §3 c
  penalties:
    owed_by: participant
    notification: pro_forma
    invoice: invoice
    tax_point: invoice
    netting: balance
    template: fattura
    fields: {side: BID, subject: Penali.}
    ref: §2 c, §3 b

  msd_fees:
    owed_by: participant
    invoice: msd_invoice
    tax_point: msd_invoice
    netting: msd_fees
    template: fattura
    fields: {side: BID, subject: Corrispettivi per le operazioni su MSD.}
    ref: §3
  access_fee:
    owed_by: participant
    period: admission
    invoice: access_invoice
    tax_point: access_invoice
    netting: access_fee
    template: fattura
    fields: {side: BID, subject: Corrispettivo di accesso.}
    ref: §8
  yearly_fee:
    owed_by: participant
    period: anniversary
    invoice: yearly_invoice
    tax_point: yearly_invoice
    netting: yearly_fee
    template: fattura
    fields: {side: BID, subject: Corrispettivo fisso annuo.}
    ref: §3

  default_interest:
    owed_by: participant
    template: fattura
    fields: {side: BID, subject: Interessi di mora.}
    ref: §7
    assumed: &at_once The rule gives no day for paying it, so it is due at once.
  default_penalty:
    owed_by: participant
    template: fattura
    fields: {side: BID, subject: Penale per escussione della garanzia.}
    ref: §7
    assumed: *at_once

netting:
  balance:
    notified: balance
    collect: {due: debtor_deadline, method: bank_transfer, ref: §6}
    pay: {due: creditor_payment, method: bank_transfer, ref: §7}
    late_invoice:
      paid_on: late_invoice_payment
      offset: no
      ref: §5, §7
      says: Only what is invoiced in time is set off, so a late seller pays its purchases in full.
    default: procedure
    ref: §5
  msd_fees:
    collect: {due: msd_payment, method: bank_transfer}
    pay: {due: msd_payment, method: bank_transfer}
    ref: §8
  access_fee:
    collect: {due: access_payment, method: bank_transfer}
    pay: {due: access_payment, method: bank_transfer}
    ref: §8
  yearly_fee:
    collect: {due: yearly_payment, method: bank_transfer}
    pay: {due: yearly_payment, method: bank_transfer}
    ref: §8

defaults:
  procedure:
    ref: §7
    assumed: What is collected goes to the debt first, and then to interest and penalty. The rule
      lets GME withhold a defaulter's later credits; here it always does.
    rounds:
      first:  {paid_on: creditor_payment, ref: §7}
      second: {paid_on: second_payout, received_by: late_payment, ref: §7}
    later_payout: guarantee_payout
    interest:
      rate: legal_rate
      days_in_year: 365
      vat: W0
      document: default_interest
      ref: §7
      assumed: Interest is simple, for the actual days over 365.
    penalty:
      rate: default_penalty
      where: role is ordinary
      vat: W0
      document: default_penalty
      ref: Electricity Market Rules, art. 91
      assumed: It is charged on what is overdue when the guarantee is enforced.
    funds:
      own_funds:
        yearly_cap: own_funds_cap
        adds: [interest, penalty]
        restored: in_year_of_request
        ref: §7
        assumed: Own funds pay on the same day as the collected guarantee is paid out. Creditors
          get interest and penalty only on what own funds pay them.
      risk_pooling: {ref: §7}
    draw: [own_funds, risk_pooling]
    refund: [risk_pooling, own_funds]
    withhold: yes

guarantees:
  purchases:
    charges: [purchases, cde_purchases]
    from: trade_date otherwise flow_date - 1 day
    says: A purchase holds its guarantee until its debtor's day of payment.
    ref: Consultation 07/2014, §2
    assumed: A trade with no trade date was made on the day before delivery.
