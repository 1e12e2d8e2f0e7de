"""`Table`, and each format of rows and columns that is read into one."""
