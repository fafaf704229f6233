id: small-balances
title: A net balance under 10 EUR either way is carried into the participant's next one
extends: tr08-rev5
netting:
  balance: {carry_below: 10}

examples:
  carried, paid with the next, and left over:
    says: March's 6 is paid with April's 7. May's credit of 3 is still carried when the run ends.
    participants: |
      participant, name, country
      ALFA,        Alfa, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-03-01, 1,        6
      2,        ALFA,        MGP,    BID,  2016-04-01, 1,        7
      3,        ALFA,        MGP,    OFF,  2016-05-01, 1,        3
    expect:
      positions: |
        period,  brought_forward, carried_forward
        2016-03, 0,               -6
        2016-04, -6,              0
        2016-05, 0,               3
      payments: |
        period,  date,       amount
        2016-04, 2016-06-22, -13
