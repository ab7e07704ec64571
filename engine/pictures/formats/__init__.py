"""Reading and writing each file format. `table.py` lists them."""
