# Trades that keep their own part of the day, and the index against which they are compensated.
format: 1

inputs:
  trades:
    columns:
      flow_interval:
        says: A trade's part of the day, counted from 1. An hourly trade may give only its hour.
        type: interval
        minutes: flow_minutes
        optional: yes
        also: [interval, quarter, quarter hour, flow quarter, quarto d'ora]
      flow_minutes: {type: minutes, default: 15, also: [granularity, granularità]}
      quantity: {decimals: 5}

layouts:
  public_offers:
    columns: {unit_type: UNIT_REFERENCE_NO}
    assumed: The file gives no type of unit, so a code that starts with UC is taken as consumption.
    translate:
      unit_type: {"UC*": CONS, "UP*": PROD, "*": ""}
    intervals: {decimals: 3}

lookups:
  pun:
    says: The PUN Index, by hour or by quarter hour. A quarter-hour trade needs its own quarter.
    key: [flow_date, flow_hour, flow_interval]
    average:
      assumed: A longer trade with no row of its own length takes the mean of its quarter hours.
      decimals: 6
      mode: half_up
    columns:
      flow_date: {type: date, also: [date, data, data flusso]}
      flow_hour: {type: hour, optional: yes, also: [hour, ora]}
      flow_interval:
        type: interval
        minutes: flow_minutes
        optional: yes
        also: [interval, period, periodo, quarter, quarter hour, flow quarter, quarto d'ora]
      flow_minutes: {type: minutes, default: 15, also: [granularity, granularità]}
      pun: {type: number, decimals: 6, also: [pun index]}
