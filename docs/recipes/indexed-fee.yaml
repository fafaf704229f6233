id: indexed-fee
title: From 2017, the yearly fee is the year before's, raised by inflation
extends: tr08-rev5
parameters:
  inflation: {before: 0%, dated: {2017-01-01: 2%, 2018-01-01: 1%, 2019-01-01: 3%}}
  yearly_fee:
    dated:
      2017-01-01: round(value_on(yearly_fee, tax_point - 1 year) * (1 + inflation), 2, half_up)

examples:
  three years of inflation:
    says: 10,000 × 1.02 = 10,200, then × 1.01 = 10,302, then × 1.03 = 10,611.06.
    participants: |
      participant, name, country, admitted_on
      ALFA,        Alfa, CH,      2015-03-10
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-03-20, 10,       50
      2,        ALFA,        MGP,    BID,  2019-03-20, 10,       50
    expect:
      documents: |
        period,  charge,     taxable
        2016-03, yearly_fee, 10000.00
        2017-03, yearly_fee, 10200.00
        2018-03, yearly_fee, 10302.00
        2019-03, yearly_fee, 10611.06
