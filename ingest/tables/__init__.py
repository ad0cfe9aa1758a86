"""Tables of decoded AIS to reports: CSV, Parquet, GeoParquet and workbooks."""
