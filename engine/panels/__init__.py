"""What lies beside or over the picture: a file for each panel."""
