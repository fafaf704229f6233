"""A declarative rules engine for market settlement.

The public API is the names in `__init__.pyi`; every module below this one is private. They are
imported when first used, so that checking a rulebook does not wait for DuckDB to load.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
