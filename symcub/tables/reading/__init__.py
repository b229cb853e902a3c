"""From the text of a file to the possible readings of a table."""
