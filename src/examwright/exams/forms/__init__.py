"""An exam's forms: which templates each has, and in what order."""
