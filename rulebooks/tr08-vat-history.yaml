# yaml-language-server: $schema=rulebook.schema.json
format: 1
id: tr08-vat-history
title: tr08-rev5 with the standard VAT rate that was in force on each tax point
extends: tr08-rev5
parameters:
  vat_standard:
    ref: DPR 633/72, art. 16, as amended
    dated: {1997-10-01: 20%, 2011-09-17: 21%, 2013-10-01: 22%}
