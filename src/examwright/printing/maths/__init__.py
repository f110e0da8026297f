"""MathML laid out by TeX's rules, with the measures in the maths font's own MATH table."""
