"""What honest rounding does to an answer, and the precision that a paper asks for."""
