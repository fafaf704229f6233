id: retention
title: 5% of each net credit is paid 60 days after the rest, or on the next working day
extends: tr08-rev5
netting:
  balance:
    pay:
      parts:
        retention: {amount: amount * 5%, later: {days: 60, roll: following}}

overturns:
  - a default from start to end
  - an invoice that arrives after the day of payment
examples:
  a credit of 11,000:
    participants: |
      participant, name, country
      ALFA,        Alfa, CH
      BETA,        Beta, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-05-10, 100,      110
      2,        BETA,        MGP,    OFF,  2016-05-10, 100,      110
    expect:
      payments: |
        date,       participant, amount
        2016-07-22, BETA,        10450.00
        2016-09-20, BETA,        550.00
