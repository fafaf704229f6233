# Worked examples of tr08-d7, for `settle test`. It inherits those of tr08-rev5 as well.
format: 1

overturns:
  - deadlines of February 2012
  - invoice of §10.1 and notification of §11.1
  - the single buyer pays a day later
  - fees that are paid apart, and a penalty
  - a default from start to end
  - an invoice that arrives after the day of payment

examples:
  cycles of 2016:
    expect:
      deadlines: |
        period,     deadline,         date
        2016-07-04, balance,          2016-07-11
        2016-07-04, debtor_payment,   2016-07-12
        2016-07-04, creditor_payment, 2016-07-15
        2016-07-04, late_payment,     2016-07-19
        2016-07-04, deferred_invoice, 2016-07-29
        2016-05-23, balance,          2016-06-06
        2016-03-14, balance,          2016-04-04
        2016-12-19, balance,          2017-01-09
        2016-05,    debtor_payment,   2016-07-26

  # 10% of 100.05 is 10.005 and rounds up; 10% of 200.10 is 20.01, so the second week has 10.00.
  weekly VAT adds up to the monthly invoice:
    participants: &participants |
      participant, name, country, purchase_vat
      BUYER,       B,    IT,      reduced
      DEBTOR,      D,    CH,
      CREDITOR,    C,    CH,
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        BUYER,       MGP,    BID,  2016-07-04, 1,        100.05
      2,        BUYER,       PCE,    BID,  2016-07-17, 1,        100.05
    expect:
      documents: |
        kind,         period,     date,       taxable, vat
        notification, 2016-07-04, 2016-07-11, 100.05,  10.01
        notification, 2016-07-11, 2016-07-18, 100.05,  10.00
        invoice,      2016-07,    2016-07-29, 200.10,  20.01
      # Traded on the day before delivery, and released on the Friday after.
      guarantees: |
        participant, shortest, longest
        BUYER,       6,        12

  # May's forward trades join the last cycle of July, which settles the week of 18 July.
  one balance for a cycle:
    participants: *participants
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        DEBTOR,      MPEG,   BID,  2016-05-10, 100,      50
      2,        DEBTOR,      MGP,    OFF,  2016-07-20, 100,      30
      3,        CREDITOR,    MPEG,   OFF,  2016-05-10, 100,      50
    expect:
      payments: |
        participant, date,       amount, method
        DEBTOR,      2016-07-26, -2000,  SDD B2B
        CREDITOR,    2016-07-29, 5000,   SCT urgent

  # 7,500 + 10,000 + 250 are debited in July's last cycle. Terna's results come too late for it,
  # so the MSD fee of 1,000 × 0.04 waits for August's.
  all fees join a cycle:
    participants: |
      participant, name, country, admitted_on
      NEW,         N,    CH,      2016-05-09
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        NEW,         MSD,    OFF,  2016-05-10, 1000,     150
    events: |
      date,       event,       participant, period,  amount
      2016-06-01, penalty,     NEW,         2016-05, 250
      2016-07-26, msd_results, ,            2016-05,
    expect:
      payments: |
        date,       amount, method
        2016-07-26, -17750, SDD B2B
        2016-08-23, -40,    SDD B2B

  # The debit of 12 July fails. The debtor sends 200,000 six days late: at 0.2%, 6.58 of interest.
  # Its guarantee brings 700,000 on 25 July, which leaves 100,000 for the funds on 1 August.
  a failed debit starts the default procedure:
    set: {own_funds_cap: 80000}
    participants: *participants
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        DEBTOR,      MGP,    BID,  2016-07-05, 10000,    100
      2,        CREDITOR,    MGP,    OFF,  2016-07-05, 10000,    100
    events: |
      date,       event,               participant, amount
      2016-07-12, payment_received,    DEBTOR,      1000000
      2016-07-14, debit_failed,        DEBTOR,
      2016-07-18, payment_received,    DEBTOR,      200000
      2016-07-25, guarantee_collected, DEBTOR,      700000
    as_of: 2016-08-31
    expect:
      payments: |
        participant, date,       amount
        CREDITOR,    2016-07-22, 200000
        CREDITOR,    2016-08-01, 700000
        CREDITOR,    2016-08-01, 80000
        CREDITOR,    2016-08-01, 20000
      documents: |
        charge,           date,       total
        default_interest, 2016-07-18, 6.58
        default_penalty,  2016-07-25, 8000

  # March's CDE is in the cycle of 23 May. The week after has a holiday and the end of the month.
  a late seller waits for a cycle:
    participants: *participants
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        DEBTOR,      CDE,    BID,  2016-03-10, 1000,     10
      2,        CREDITOR,    CDE,    OFF,  2016-03-10, 1000,     10
    events: |
      date,       event,            participant
      2016-05-24, payment_received, DEBTOR
      2016-05-24, payment_received, CREDITOR
      2016-05-28, invoice_received, CREDITOR
    as_of: 2016-06-30
    expect:
      payments: |
        participant, date,       amount, status
        CREDITOR,    2016-05-24, -45,    paid
        CREDITOR,    2016-06-10, 10000,  paid

  # BUYER's first bid holds 30 × 24 × 50 × 1.1 = 39,600 of 50,000, so the second, of 11,880, fails.
  # The two offers at 40 share the 30 MW as 20 to 40.
  an auction:
    delivery: 2016-07-06
    participants: *participants
    orders: |
      order_id, participant, product, side, quantity, price, received_at
      1,        BUYER,       base,    BID,  30,       50,    2016-07-04 10:00
      2,        BUYER,       base,    BID,  10,       45,    2016-07-04 11:00
      3,        DEBTOR,      base,    OFF,  20,       40,    2016-07-04 12:00
      4,        CREDITOR,    base,    OFF,  40,       40,    2016-07-04 13:00
      5,        BUYER,       peak,    BID,  5,        44,    2016-07-04 14:00
      6,        CREDITOR,    peak,    OFF,  5,        42,    2016-07-04 15:00
    guarantees: |
      participant, financial, cct,   terna
      BUYER,       50000,     0,     0
      DEBTOR,      0,         10000, 100000
      CREDITOR,    0,         10000, 100000
    accounts: |
      account, participant, type,       buy_margin, sell_margin
      LOAD,    BUYER,       withdrawal, 100,        0
      PLANT,   DEBTOR,      injection,  0,          100
      PLANT,   CREDITOR,    injection,  0,          100
    expect:
      results: |
        order_id, status,   accepted, price
        1,        accepted, 30,       40
        2,        rejected, 0,
        3,        partial,  10,       40
        4,        partial,  20,       40
        5,        accepted, 5,        42
