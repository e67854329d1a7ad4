"""Turn the blocks of a report into Markdown, HTML or PDF."""
