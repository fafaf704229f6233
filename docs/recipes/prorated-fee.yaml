id: prorated-fee
title: Every participant pays 310 EUR a month, by the day from its admission
extends: tr08-rev5
formulas:
  first_day: max(period_start, admitted_on otherwise period_start)
  days_as_member: max(0, period_end - first_day + 1)
charges:
  membership:
    from: participants
    amount: round(310 * days_as_member / day(period_end), 2, half_up)
    vat: fee_vat_code
    document: fees

overturns:
  - standard VAT is 21%
  - fees by band and by market
  - the single buyer pays a day later
  - a default from start to end
  - an invoice that arrives after the day of payment
examples:
  admitted on 15 January:
    says: 17 of January's 31 days make 170. BETA has no date, and pays the whole month.
    participants: |
      participant, name, country, admitted_on
      ALFA,        Alfa, CH,      2016-01-15
      BETA,        Beta, CH,
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-01-20, 10,       50
      2,        ALFA,        MGP,    BID,  2016-02-20, 10,       50
    expect:
      documents: |
        period,  participant, charge, kind,    taxable
        2016-01, ALFA,        fees,   invoice, 170.00
        2016-01, BETA,        fees,   invoice, 310.00
        2016-02, ALFA,        fees,   invoice, 310.00
