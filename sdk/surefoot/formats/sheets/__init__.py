"""Problems and solutions as tables, whether these are CSV files or the sheets of a workbook."""
