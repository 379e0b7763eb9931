"""Sites and links from the files of planners: tables, workbooks, TSPLIB, GIS and graph files."""
