"""The workbench: one page in the browser for revising a rulebook and seeing what that does.

It uses the public names of `settle` alone, and holds no settlement logic.
"""
