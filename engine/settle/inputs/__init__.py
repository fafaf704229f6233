"""Reading users' files as they are saved, and refusing what cannot be read for certain.

Every table goes one way: unpack, load as text, then type column by column.
"""
