id: patron-saint
title: 29 June is a holiday every year
extends: tr08-rev5
calendars:
  working_days:
    yearly: {29 June: Saints Peter and Paul}

examples:
  the late window skips it in every year:
    says: Debtors pay on 22 June in both years, and the fifth working day after it was the 29th.
    expect:
      deadlines: |
        period,  deadline,     date
        2016-04, late_payment, 2016-06-30
        2017-04, late_payment, 2017-06-30
