"""Results for people. Each is built once as a `Page`, and shown as HTML, a workbook or text."""
