"""A number with its noun, in the singular or the plural."""


def counted(amount: int | str, noun: str) -> str:
    """As "1 mark" or "2.5 marks". An amount that is not whole comes already written out."""
    return f"{amount} {noun}{'s' * (str(amount) != '1')}"
