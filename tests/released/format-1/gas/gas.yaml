# An invented gas exchange. docs/tutorial.md builds this file section by section.
format: 1
id: gas
title: Gasbörse Musterstadt, settled every fortnight
currency: EUR
timezone: Europe/Berlin
operator: {name: Gasbörse Musterstadt GmbH, land: DE}
sample: {trades: trades.csv, participants: members.csv}

inputs:
  trades:
    key: nr
    date: liefertag
    quantity: menge
    price: preis
    columns:
      nr: text
      mitglied: participant
      richtung: {type: choice, values: [Kauf, Verkauf]}
      liefertag: date
      menge: {type: number, decimals: 3, minimum: 0}
      preis: {type: number, decimals: 3}
  participants:
    key: mitglied
    columns:
      mitglied: text
      name: {type: text, also: [firma]}
      land: country

calendars:
  bavaria: {country: DE, region: BY, ref: §2}

periods:
  fortnight: {every: fortnight, starts: 2020-05-25, ref: §3}

deadlines:
  billing: {working_days: 2, ref: §4}
  collection: {after: billing, working_days: 3, at: "10:00", ref: §4}
  payout: {after: collection, working_days: 1, ref: §4}

parameters:
  vat_standard:
    dated:
      2007-01-01: 19%
      2020-07-01: 16%
      2021-01-01: 19%
  fee_low_volume: 0.02
  fee_high_volume: 0.01

vat_codes:
  UST: {rate: vat_standard, text: "Umsatzsteuer {rate * 100:0.##} %"}
  RC: {rate: 0%, text: Steuerschuldnerschaft des Leistungsempfängers}

tables:
  vat_treatment:
    assumed: Every member is a business, and only its country decides its VAT.
    when: [land]
    rows:
      domestic: [DE, UST]
      foreign: [not DE, RC]

rounding:
  line: {decimals: 2, mode: half_up}
  vat: {decimals: 2, mode: half_up}

charges:
  purchases: {where: richtung is Kauf, amount: menge * preis, vat: vat_treatment, ref: §5}
  sales: {where: richtung is Verkauf, amount: menge * preis, vat: vat_treatment, ref: §5}
  fees:
    ref: §6
    volume: menge
    bands:
      low: {up_to: 1000, rate: fee_low_volume}
      high: {rate: fee_high_volume}
    vat: vat_treatment
    shows: {nr: Entgelt}

documents:
  purchases:
    owed_by: participant
    invoice: billing
    tax_point: period_end
    netting: balance
    template: rechnung
  sales:
    owed_by: operator
    notification: billing
    tax_point: period_end
    netting: balance
    template: rechnung
  fees:
    owed_by: participant
    invoice: billing
    tax_point: period_end
    netting: balance
    template: rechnung

methods:
  bank: transfer

netting:
  balance:
    ref: §7
    collect: {due: collection, method: bank}
    pay: {due: payout, method: bank}

templates:
  rechnung: {file: rechnung.xml}

examples:
  a German buyer and a Dutch seller:
    participants: |
      mitglied, name,   land
      BUYER,    Buyer,  DE
      SELLER,   Seller, NL
    trades: |
      nr, mitglied, richtung, liefertag,  menge, preis
      1,  BUYER,    Kauf,     2020-06-02, 1200,  10.25
      2,  SELLER,   Verkauf,  2020-06-02, 1200,  10.25
    expect:
      # The gas costs 1200 × 10.25 = 12300. The fee is 1000 × 0.02 + 200 × 0.01 = 22.
      documents: |
        participant, charge,    taxable, vat,  vat_codes
        BUYER,       purchases, 12300,   2337, UST
        BUYER,       fees,      22,      4.18, UST
        SELLER,      sales,     12300,   0,    RC
        SELLER,      fees,      22,      0,    RC
      # Billing is on Tuesday 9 June. Thursday 11 June is Corpus Christi.
      payments: |
        participant, date,       amount
        BUYER,       2020-06-15, -14663.18
        SELLER,      2020-06-16, 12278

  the last day of the fortnight decides the VAT rate:
    participants: |
      mitglied, name,  land
      BUYER,    Buyer, DE
    trades: |
      nr, mitglied, richtung, liefertag,  menge, preis
      1,  BUYER,    Kauf,     2020-06-21, 100,   10
      2,  BUYER,    Kauf,     2020-06-22, 100,   10
      3,  BUYER,    Kauf,     2020-12-20, 100,   10
      4,  BUYER,    Kauf,     2020-12-21, 100,   10
    expect:
      # These fortnights end on 21 June, 5 July, 20 December and 3 January.
      documents: |
        period,     charge,    taxable, vat
        2020-06-08, purchases, 1000,    190
        2020-06-22, purchases, 1000,    160
        2020-12-07, purchases, 1000,    160
        2020-12-21, purchases, 1000,    190

  Epiphany is a holiday in Bavaria:
    expect:
      # The fortnight ends on Sunday 3 January. Wednesday 6 January is skipped.
      deadlines: |
        period,     deadline,   date
        2020-12-21, billing,    2021-01-05
        2020-12-21, collection, 2021-01-11
        2020-12-21, payout,     2021-01-12
