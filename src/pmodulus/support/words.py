"""Wording that messages and pages share."""


def counted(count: int, noun: str) -> str:
    """Such as "1,611 edges"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def plain_percent(share: float) -> str:
    """To two digits, for a sentence. What is not quite everything is never called 100%."""
    if 0.995 <= share < 1 - 1e-6:
        return "over 99%"
    if 0 < share < 1e-4:
        return "under 0.01%"
    return f"{100 * share:.2g}%" if abs(share) < 0.1 else f"{share:,.0%}"
