"""A number with its noun, in the singular or the plural."""


def counted(amount: int | str, noun: str) -> str:
    """The amount with its noun, as "1 mark". An amount that is not whole comes written out."""
    return f"{amount} {noun}{'s' * (str(amount) != '1')}"
