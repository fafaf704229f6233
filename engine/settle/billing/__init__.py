"""What is owed: lines, the documents that state them, and the layouts of those."""
