"""What views are made of: widgets, fields, tabs and plot layers."""
