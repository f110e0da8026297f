"""Spreadsheets and the files of learning management systems."""
