"""What all readers and writers share: text, numerals, tables, documents and atomic writes."""
