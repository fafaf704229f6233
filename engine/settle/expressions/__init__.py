"""The one small typed language of conditions, formulas and placeholders."""
