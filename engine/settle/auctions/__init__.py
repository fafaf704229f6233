"""An auction of daily products: admission, adequacy checks, clearing and registration."""
