"""Spreadsheets, read as they are shown.

calamine gives the values of every format. It gives an error as an empty cell and says nothing of
formulas or hidden rows, so `marks` looks for those in the file itself.
"""
