"""A file for each kind of result, named after its class: `ExampleReport` has example_report.py.

`render` finds it by that name. It holds `page(result, view)`, `csv(result, view)` and, where JSON
is not simply the whole result, `data(result, view)`. A tuple goes to the file of its members'
class, and what that file lacks is made from their fields.
"""
