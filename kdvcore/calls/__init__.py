"""One call for each question, and results that can say what they are."""
