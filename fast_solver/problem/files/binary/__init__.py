"""Files whose cells have types: workbooks, Parquet and NumPy's arrays."""
