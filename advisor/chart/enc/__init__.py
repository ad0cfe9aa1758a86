"""A chart from an S-57 electronic navigational chart (ENC) cell and its updates. Start at `building`."""
