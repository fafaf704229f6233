# Charges for deviating from schedule, by the quarter hour. docs/india.md explains this file.
# An amount above zero is paid by the entity, and one below zero is paid to it.
format: 1
id: india-dsm-2024
title: Deviation settlement in India's Western Region, under CERC's regulations of 2024
currency: INR
timezone: Asia/Kolkata
operator: {name: Western Regional Load Despatch Centre}
sample: {trades: blocks.csv, participants: entities.csv}

inputs:
  # The files of the Western Regional Power Committee (WRPC). Its own charges are not read.
  trades:
    key: [entity, day, block]
    date: day
    quantity: actual
    columns:
      entity: {type: participant, also: [Constituents]}
      day: {type: date, also: [Date]}
      block: {type: interval, minutes: 15}
      frequency: {type: number, unit: Hz, also: ["Freq(Hz)"]}
      actual: {type: number, decimals: 6, unit: MWh, also: ["Actual (MWH)"]}
      schedule: {type: number, decimals: 6, unit: MWh, also: ["Schedule (MWH)"]}
      reserve: {type: number, decimals: 6, unit: MWh, also: ["SRAS (MWH)"]}
      normal_paise: {type: number, unit: paise/kWh, also: ["Normal Rate (p/Kwh)"]}
      reference_paise:
        type: number
        unit: paise/kWh
        optional: yes
        also: ["Gen Variable Charges (p/Kwh)", "Wt. Avg. Hybrid Rate (p/Kwh)", "Ref. Rate (p/Kwh)"]
      day_ahead_paise: {type: number, unit: paise/kWh, optional: yes, also: ["Wt.Avg. ACP DAM Rate (p/Kwh)"]}
      # Its heading says paise, but the charges show it to be in rupees.
      contract_rate: {type: number, unit: INR/MWh, optional: yes, also: ["RE Gen PPA Rate (p/Mwh)"]}
      capacity: {type: number, decimals: 6, unit: MWh, optional: yes, also: ["WS Seller Capacity (Mwh)"]}
      # WRPC's files lack this column. Add it to mark the blocks of an outage.
      forced_outage: {type: yes_no, default: no}
  participants:
    key: entity
    columns:
      entity: text
      name: text
      class:
        type: choice
        values: [seller, nuclear, solar, wind, buyer, re_rich, super_re_rich, link, unsettled]
        assumed: WRPC does not print an entity's class, so it is told from the entity's charges.

# ---- Deviation, and the rates (regs. 6 and 7) ----

formulas:
  scheduled:
    value: schedule + reserve
    unit: MWh
    ref: Reg. 6
    says: Secondary reserve that was called up counts as scheduled.
  deviation: {value: actual - scheduled, unit: MWh, ref: Reg. 6}
  size: {value: abs(deviation), unit: MWh}
  is_over:
    value: deviation > 0
    says: A seller injected, or a buyer drew, more than was scheduled.

  normal_rate: {value: 10 * normal_paise, unit: INR/MWh, ref: Reg. 7}
  reference_rate: {value: 10 * reference_paise, unit: INR/MWh, ref: Reg. 8(1)}
  wind_solar_rate:
    value: if contract_rate > 0 then contract_rate else 10 * day_ahead_paise
    unit: INR/MWh
    ref: Reg. 8(4)
    says: The contract's rate or, for a station with no contract, the day-ahead price.

  # A deviation is cut into three bands at the entity's two volume limits.
  first_band: {value: "min(size, first_limit)", unit: MWh}
  second_band: {value: "max(0, min(size, second_limit) - first_limit)", unit: MWh}
  third_band: {value: size - first_band - second_band, unit: MWh}
  first_rounded: {value: "round(first_band, 4, half_up)", unit: MWh, assumed: WRPC's figures show this rounding.}
  second_rounded: {value: "round(second_band, 4, half_up)", unit: MWh, assumed: WRPC's figures show this rounding.}
  third_rounded: {value: "round(third_band, 4, half_up)", unit: MWh, assumed: WRPC's figures show this rounding.}

  # The regulation moves its percentages by so much for each step of 0.01 Hz.
  steps_above_50: 100 * (frequency - 50)
  steps_too_low: 100 * (49.97 - frequency)
  steps_too_high: 100 * (frequency - 50.03)

totals:
  greatest_capacity: {greatest: capacity, where: "class in [solar, wind]", unit: MWh}

tables:
  # ---- Volume limits. A quarter hour at 100 MW is 25 MWh; a limit of `size` is no limit. ----

  first_limit:
    when: [class, scheduled]
    gives: number
    rows:
      seller: {cells: [seller, above 0, "min(10% * scheduled, 25)"], ref: Reg. 8(1)}
      seller_unscheduled:
        cells: [seller, 0, 25]
        assumed: With no schedule, WRPC's figures show the limit of 100 MW alone.
      seller_drawing:
        cells: [seller, below 0, "if deviation < scheduled then size else min(-10% * scheduled, 25)"]
        assumed: WRPC's figures show no limit for a station that draws over twice its schedule.
      solar: {cells: [solar, any, 10% * capacity], ref: Reg. 8(4)}
      wind: {cells: [wind, any, 15% * capacity], ref: Reg. 8(4)}
      buyer: {cells: [buyer, above 100, "min(10% * scheduled, 25)"], ref: Reg. 8(7)}
      small_buyer:
        cells: [buyer, up to 100, "if scheduled = 0 then size else min(20% * abs(scheduled), 10)"]
        ref: Reg. 8(7)
        assumed: WRPC's figures show no limit for a buyer with no schedule.
      re_rich: {cells: [re_rich, any, 50], ref: Reg. 8(7)}
      super_re_rich: {cells: [super_re_rich, any, 62.5], ref: Reg. 8(7)}
      flat_rate: [[nuclear, link, unsettled], any, size]
    assumed: The limits were not read in the regulation itself. They agree with WRPC's figures.

  second_limit:
    when: [class, scheduled]
    gives: number
    rows:
      solar: {cells: [solar, any, 15% * capacity], ref: Reg. 8(4)}
      wind: {cells: [wind, any, 20% * capacity], ref: Reg. 8(4)}
      buyer: {cells: [buyer, above 100, "min(15% * scheduled, 50)"], ref: Reg. 8(7)}
      small_buyer: {cells: [buyer, up to 100, size], ref: Reg. 8(7)}
      re_rich: {cells: [re_rich, any, 75], ref: Reg. 8(7)}
      super_re_rich: {cells: [super_re_rich, any, 87.5], ref: Reg. 8(7)}
      others: [[seller, nuclear, link, unsettled], any, size]
    assumed: The limits were not read in the regulation itself. They agree with WRPC's figures.

  # ---- General sellers: the part of the reference rate that each band pays ----

  seller_first:
    ref: Reg. 8(1)
    assumed: Read second-hand. It agrees with WRPC's figures.
    when: [is_over, frequency]
    gives: number
    rows:
      over_lowest:   [yes, up to 49.90,                    -115%]
      over_low:      [yes, above 49.90 and below 49.97,    -100% - 2.15% * steps_too_low]
      over_normal:   [yes, at least 49.97 and up to 50.03, -100%]
      over_high:     [yes, above 50.03 and up to 50.05,    -100% + 25% * steps_too_high]
      over_higher:   [yes, above 50.05 and below 50.10,    0%]
      over_highest:  [yes, at least 50.10,                 10%]
      under_lowest:  [no,  up to 49.90,                    150%]
      under_low:     [no,  above 49.90 and below 49.97,    100% + 7.15% * steps_too_low]
      under_normal:  [no,  at least 49.97 and up to 50.03, 100%]
      under_high:    [no,  above 50.03 and up to 50.05,    100% - 7.5% * steps_too_high]
      under_higher:  [no,  above 50.05,                    85%]

  seller_second:
    ref: Reg. 8(1)
    assumed: From memory of the regulation. It agrees with WRPC's figures.
    when: [is_over, frequency]
    gives: number
    rows:
      over:          [yes, below 50.10,                 0%]
      over_highest:  [yes, at least 50.10,              10%]
      under_lowest:  [no,  below 49.90,                 200%]
      under_low:     [no,  at least 49.90 and below 50, 150%]
      under:         [no,  at least 50,                 100%]

  # ---- Buyers: the part of the normal rate that each band pays ----

  buyer_first:
    ref: Reg. 8(7)
    assumed: From memory of the regulation. It agrees with WRPC's figures.
    when: [is_over, frequency]
    gives: number
    rows:
      over_lowest:   [yes, below 49.90,                    150%]
      over:          [yes, at least 49.90 and up to 50.05, 100% - 5% * steps_above_50]
      over_higher:   [yes, above 50.05 and below 50.10,    50%]
      over_highest:  [yes, at least 50.10,                 0%]
      under_lowest:  [no,  below 49.90,                    -100%]
      under_low:     [no,  at least 49.90 and up to 50,    -90% + 1% * steps_above_50]
      under_high:    [no,  above 50 and up to 50.05,       -90% + 8% * steps_above_50]
      under_higher:  [no,  above 50.05 and below 50.10,    0%]
      under_highest: [no,  at least 50.10,                 10%]

  buyer_second:
    ref: Reg. 8(7)
    assumed: From memory of the regulation. It agrees with WRPC's figures.
    when: [is_over, frequency]
    gives: number
    rows:
      over_low:      [yes, below 50,                    150%]
      over_high:     [yes, at least 50 and up to 50.05, 100%]
      over_higher:   [yes, above 50.05 and below 50.10, 75%]
      over_highest:  [yes, at least 50.10,              0%]
      under_low:     [no,  up to 50,                    -80%]
      under_high:    [no,  above 50 and up to 50.05,    -50%]
      under_higher:  [no,  above 50.05 and below 50.10, 0%]
      under_highest: [no,  at least 50.10,              10%]

  buyer_third:
    ref: Reg. 8(7)
    assumed: From memory of the regulation. It agrees with WRPC's figures.
    when: [is_over, frequency]
    gives: number
    rows:
      over_low:      [yes, below 50,                    200%]
      over_high:     [yes, at least 50 and below 50.10, 100%]
      over_highest:  [yes, at least 50.10,              50%]
      under:         [no,  below 50.10,                 0%]
      under_highest: [no,  at least 50.10,              10%]

# ---- The charges (reg. 8) ----

charges:
  general_seller:
    ref: Reg. 8(1)
    where: class is seller
    amount: reference_rate * (first_rounded * seller_first + second_rounded * seller_second)
    vat: NONE
    document: deviation
  outage_or_start_up:
    ref: Reg. 8
    says: A forced outage, and power drawn with no schedule, go at the reference rate.
    assumed: Told from WRPC's figures, which show neither bands nor frequency here.
    instead_of: general_seller
    where: forced_outage or (scheduled = 0 and actual < 0)
    amount: -deviation * reference_rate
    vat: NONE
    document: deviation
  nuclear:
    like: outage_or_start_up
    says: So does every deviation of a nuclear station.
    instead_of: removed
    where: class is nuclear

  wind_solar:
    ref: Reg. 8(4)
    says: The frequency does not count, and a surplus in the third band is paid nothing.
    assumed: Read second-hand. It agrees with WRPC's figures.
    where: class in [solar, wind]
    amount: >-
      wind_solar_rate * (if is_over then -100% * first_band - 90% * second_band
      else 100% * first_band + 110% * second_band + 200% * third_band)
    vat: NONE
    document: deviation
  no_capacity:
    ref: Reg. 8
    says: >-
      With no capacity declared there are no bands. A station that declares none all week is still
      on trial, and what it injects is infirm power, which is paid nothing.
    assumed: Told from WRPC's figures.
    instead_of: wind_solar
    where: capacity = 0
    amount: if is_over and greatest_capacity = 0 then 0 else -deviation * wind_solar_rate
    vat: NONE
    document: deviation

  buyer:
    ref: Reg. 8(7)
    where: class in [buyer, re_rich, super_re_rich]
    amount: >-
      normal_rate *
      (first_rounded * buyer_first + second_rounded * buyer_second + third_rounded * buyer_third)
    vat: NONE
    document: deviation

  link:
    ref: Reg. 8
    says: A link with another region goes at the normal rate.
    assumed: Told from WRPC's figures, which show neither bands nor frequency here.
    where: class is link
    amount: -deviation * normal_rate
    vat: NONE
    document: deviation

out_of_scope:
  unsettled: {where: class is unsettled, says: Its file does not give the rate that it is charged.}

# ---- The weekly statement, and payment (regs. 9 and 10) ----

vat_codes: {NONE: {rate: 0%}}
rounding:
  line: {decimals: 2, mode: half_up, assumed: WRPC prints each block's charge in whole paise.}
  vat: {decimals: 2, mode: half_up}
calendars: {india: {country: IN}}
periods: {week: {every: week}}
deadlines:
  statement: {days: 9, assumed: Invented. The dates of WRPC's statements were not seen.}
  payment: {after: statement, days: 10, ref: Reg. 10}
documents:
  deviation:
    owed_by: participant
    if_negative: credit_memo
    invoice: statement
    tax_point: period_end
    netting: pool
methods: {bank: transfer}
netting:
  pool:
    collect: {due: payment, method: bank}
    pay: {due: payment, method: bank, assumed: The pool pays on the day on which it collects.}

examples:
  a station falls short while the frequency is low:
    participants: |
      entity, name, class
      COAL,   Coal, seller
    trades: |
      entity, day,        block, frequency, actual, schedule, reserve, normal_paise, reference_paise
      COAL,   2025-03-03, 2,     49.95,     170,    200,      0,       420,          250
    expect:
      # 20 MWh at 114.3% and 10 MWh at 150%, of 2,500 rupees.
      payments: |
        participant, date,       amount
        COAL,        2025-03-28, -94650
