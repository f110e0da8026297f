"""Using the key to check a table: would a row or a column be right if moved or rescaled?

One such answer is a student's own slip. Only a pattern that slips would not make is reported.
"""
