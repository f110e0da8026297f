"""The tables, one module for each area. Only a migration makes or changes one."""
