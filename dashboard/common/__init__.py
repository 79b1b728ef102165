"""What the page and the files share: assets, lessons, pens and wording."""
