id: stored
extends: tr08-rev5
parameters:
  vat_standard: 22%
