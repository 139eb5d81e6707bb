"""Excel workbooks. Their XML is streamed: it is several times quicker, and keeps every digit."""
