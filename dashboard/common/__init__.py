"""What the page and the files share: assets, templates, pens and typesetting."""
