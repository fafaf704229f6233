id: instalments
title: A net debit over 1,000,000 EUR is paid half on its day, and half 10 working days later
extends: tr08-rev5
netting:
  balance:
    collect:
      parts:
        second_half: {where: amount > 1000000, amount: amount * 50%, later: {working_days: 10}}

examples:
  a large debit, and one on the threshold:
    says: Creditors get two thirds at once, and the rest 5 working days after it comes in.
    participants: |
      participant, name,  country
      ALFA,        Alfa,  CH
      BETA,        Beta,  CH
      GAMMA,       Gamma, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-05-10, 1000,     2000
      2,        BETA,        MGP,    BID,  2016-05-10, 1000,     1000
      3,        GAMMA,       MGP,    OFF,  2016-05-10, 1000,     3000
    expect:
      payments: |
        date,       participant, amount
        2016-07-21, ALFA,        -1000000.00
        2016-08-04, ALFA,        -1000000.00
        2016-07-21, BETA,        -1000000.00
        2016-07-22, GAMMA,       2000000.00
        2016-08-11, GAMMA,       1000000.00
