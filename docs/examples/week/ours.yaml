format: 1
id: ours
title: Weekly settlement, from our own account
extends: tr08-d7
parameters:
  operator_iban: IT55Z9999999999000000000001
  operator_bic: SAMPITMMXXX
  operator_creditor_id: IT81ZZZ0000099999999990
