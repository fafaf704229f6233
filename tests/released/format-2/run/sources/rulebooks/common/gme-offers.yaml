# GME's public file of offers ("offerte pubbliche"), read as trades.
format: 1

layouts:
  public_offers:
    says: An accepted offer that is not a bilateral contract is a trade, at its awarded figures.
    recognised_by: [PURPOSE_CD, STATUS_CD, AWARDED_QUANTITY_NO, AWARDED_PRICE_NO]
    keep: {STATUS_CD: ACC, BILATERAL_IN: no}
    columns:
      trade_id: TRANSACTION_REFERENCE_NO
      participant: OPERATORE
      market: MARKET_CD
      side: PURPOSE_CD
      flow_date: BID_OFFER_DATE_DT
      flow_hour: INTERVAL_NO
      quantity: AWARDED_QUANTITY_NO
      price: AWARDED_PRICE_NO
      unit_code: UNIT_REFERENCE_NO
    intervals:
      assumed: Files from October 2025 are reported to give MW over a numbered period.
      number: PERIOD
      length: GRANULARITY
      minutes: {PT15: 15, PT30: 30, PT60: 60}
