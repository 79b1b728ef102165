"""All that is on the screen as one value, and its spellings: links, files and lessons."""
