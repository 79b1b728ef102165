"""A run as a file: exports, pictures and the paper's figures. Nothing here needs a browser."""
