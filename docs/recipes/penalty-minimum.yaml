id: penalty-minimum
title: For deliveries from 2016-06-01, the penalty is 2%, and at least 50 EUR
extends: tr08-rev5
in_force_from: 2016-06-01
parameters:
  default_penalty: 2%
defaults:
  procedure:
    penalty: {minimum: 50}

examples:
  a debt of 1,000 for May, and one for June:
    participants: |
      participant, name, country
      ALFA,        Alfa, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-05-10, 10,       100
      2,        ALFA,        MGP,    BID,  2016-06-10, 10,       100
    events: |
      date,       event,               participant, period
      2016-07-29, guarantee_requested, ALFA,        2016-05
      2016-08-31, guarantee_requested, ALFA,        2016-06
    as_of: 2016-08-31
    expect:
      documents: |
        period,  charge,          taxable
        2016-05, default_penalty, 10.00
        2016-06, default_penalty, 50.00
