id: christmas-pause
title: No payment falls from 24 December to 2 January. It moves to the next working day
extends: tr08-rev5
calendars:
  working_days:
    no_payments:
      christmas: {from: 24 December, to: 2 January}

examples:
  the creditors of October 2017 wait, and November's dates stay:
    participants: |
      participant, name, country
      ALFA,        Alfa, CH
      BETA,        Beta, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2017-10-10, 10,       100
      2,        BETA,        MGP,    OFF,  2017-10-10, 10,       100
      3,        ALFA,        MGP,    BID,  2017-11-10, 10,       100
    expect:
      payments: |
        period,  participant, date
        2017-10, ALFA,        2017-12-22
        2017-10, BETA,        2018-01-03
        2017-11, ALFA,        2018-01-22
