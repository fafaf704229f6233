id: earlier-payment
title: For deliveries from 1 June 2016, ordinary debtors pay on the 12th working day
extends: tr08-rev5
in_force_from: 2016-06-01
deadlines:
  debtor_payment: {working_day: 12}

examples:
  May keeps its day, and June moves:
    says: June's guarantee is held from 9 June until 17 August, which is 69 days.
    participants: |
      participant, name, country
      ALFA,        Alfa, IT
      BETA,        Beta, IT
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-05-31, 100,      10
      2,        BETA,        MGP,    BID,  2016-06-10, 100,      10
    expect:
      payments: |
        participant, period,  date,       amount
        ALFA,        2016-05, 2016-07-21, -1210
        BETA,        2016-06, 2016-08-17, -1210
      deadlines: |
        period,  deadline,             date
        2016-05, late_payment,         2016-07-28
        2016-06, late_payment,         2016-08-24
        2016-06, single_buyer_payment, 2016-08-23
      guarantees: |
        participant, days_held
        BETA,        69
