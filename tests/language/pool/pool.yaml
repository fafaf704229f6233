# An invented power pool, settled from meter readings.
format: 1
id: pool
title: Harbour Power Pool, metered every five minutes and settled weekly
currency: EUR
timezone: Europe/Dublin
operator: {name: Harbour Power Pool Ltd, country: IE}
sample:
  trades: readings.csv
  participants: members.csv
  lookups: {prices: prices.csv, losses: losses.csv}

inputs:
  trades:
    key: [meter, ends_at]
    date: ends_at
    quantity: mwh
    columns:
      meter: text
      member: participant
      zone: {type: choice, values: [north, south]}
      flow: {type: choice, values: [import, export]}
      ends_at: {type: date, timestamp: end}
      interval: {type: interval, minutes: 5}
      mwh: {type: number, decimals: 3, minimum: 0, unit: MWh}
  participants:
    key: member
    columns: {member: text, name: text, country: country}

lookups:
  prices:
    key: [zone, ends_at]
    columns:
      zone: {type: choice, values: [north, south]}
      ends_at: {type: date, timestamp: end}
      interval: {type: interval, minutes: 5}
      spot: {type: number, decimals: 2, unit: EUR/MWh}
  losses:
    key: meter
    columns:
      meter: text
      loss_factor: {type: number, decimals: 4}

calendars:
  banking: {closed_when_any: [dublin, belfast]}
  dublin: {country: IE}
  belfast: {country: GB, region: NIR}

periods:
  week: {every: week}

deadlines:
  billing: {working_days: 2}
  collection: {after: billing, working_days: 3, at: "12:00"}
  payout: {after: collection, working_days: 1}

parameters:
  weekly_fee: {value: 25, unit: EUR}

vat_codes:
  STANDARD: {rate: 23%}
  ABROAD: {rate: 0%}

tables:
  vat_treatment:
    when: [country]
    rows:
      domestic: [IE, STANDARD]
      foreign: [not IE, ABROAD]

rounding:
  line: {decimals: 9, mode: half_up}
  total: {decimals: 2, mode: half_up}
  vat: {decimals: 2, mode: half_up}

charges:
  generation: {where: flow is export, amount: mwh * loss_factor * spot, vat: vat_treatment}
  consumption: {like: generation, where: flow is import}
  residual:
    says: What generators get beyond what consumers pay is shared among that interval's consumers.
    share: generation.total - consumption.total
    within: [ends_at, interval]
    volume: mwh
    where: flow is import
    vat: vat_treatment
    document: consumption
  membership: {from: participants, amount: weekly_fee, vat: vat_treatment}

documents:
  consumption:
    owed_by: participant
    if_negative: credit_memo
    invoice: billing
    tax_point: period_end
    netting: balance
  generation: {like: consumption, owed_by: operator, self_billed: yes}
  membership: {like: consumption}

methods:
  bank: transfer

netting:
  balance:
    collect: {due: collection, method: bank}
    pay: {due: payout, method: bank}

examples:
  the last ten minutes of a week:
    participants: &members |
      member, name,       country
      WIND,   Wind Farm,  IE
      MILL,   Paper Mill, IE
      TOWN,   Town Light, GB
    trades: |
      meter, member, zone,  flow,   ends_at,          mwh
      W1,    WIND,   north, export, 2026-10-18 23:55, 10
      M1,    MILL,   north, import, 2026-10-18 23:55, 6
      T1,    TOWN,   north, import, 2026-10-18 23:55, 3
      W1,    WIND,   north, export, 2026-10-19 00:00, 5
      M1,    MILL,   north, import, 2026-10-19 00:00, 1
      T1,    TOWN,   north, import, 2026-10-19 00:00, 3
    inputs: &files
      prices: |
        zone,  ends_at,          spot
        north, 2026-10-18 23:55, 100
        north, 2026-10-19 00:00, -20
      losses: |
        meter, loss_factor
        W1,    0.98
        M1,    1.02
        T1,    1.05
    expect:
      # Interval   WIND   MILL    TOWN   Residual   MILL's share   TOWN's share
      # 23:55       980    612     315       53      35.333...      17.666...
      # 00:00       -98    -20.4   -63      -14.6    -3.65         -10.95
      documents: |
        participant, charge,      period,     issuer,   taxable, vat
        WIND,        generation,  2026-10-12, operator, 882,     202.86
        MILL,        consumption, 2026-10-12, operator, 623.28,  143.35
        TOWN,        consumption, 2026-10-12, operator, 258.72,  0
        MILL,        membership,  2026-10-12, operator, 25,      5.75
      # Monday 26 October is a holiday in Dublin, though not in Belfast.
      payments: |
        participant, date,       amount
        MILL,        2026-10-23, -797.38
        TOWN,        2026-10-23, -283.72
        WIND,        2026-10-27, 1054.11

  a week below zero gives credit memos:
    participants: *members
    trades: |
      meter, member, zone,  flow,   ends_at,          mwh
      W1,    WIND,   north, export, 2026-10-19 00:00, 5
      M1,    MILL,   north, import, 2026-10-19 00:00, 4
    inputs: *files
    expect:
      # MILL's own -81.60 and the whole residual of -16.40 make the -98 of WIND.
      documents: |
        participant, charge,      kind,        taxable, vat
        WIND,        generation,  credit_memo, -98,     -22.54
        MILL,        consumption, credit_memo, -98,     -22.54
