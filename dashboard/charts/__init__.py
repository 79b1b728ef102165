"""What each plot shows, as plain data. The page and the picture files both draw from these."""
