"""What is paid: observations, obligations, entitlements, orders and the journal."""
