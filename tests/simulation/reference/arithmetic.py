"""Money is a whole number of cents, and a rate is a fraction."""

from fractions import Fraction


def percent(text):
    return Fraction(text) / 100


def rounded(value):
    """To the cent, with halves away from zero."""
    whole = int(abs(value) + Fraction(1, 2))
    return whole if value >= 0 else -whole


def split(amount, weights):
    """By largest remainder. Of equal remainders, the one that is listed first wins."""
    total = sum(weights.values())
    if not total:
        return dict.fromkeys(weights, 0)
    parts = {key: amount * weight // total for key, weight in weights.items()}
    by_remainder = sorted(weights, key=lambda key: -(amount * weights[key] % total))
    for key in by_remainder[: amount - sum(parts.values())]:
        parts[key] += 1
    return parts


def share_out(pot, credits, had):
    """Whoever has had more than its share keeps it, and the others split what is left."""
    shares = split(max(pot, 0), credits)
    ahead = {key: had[key] for key in credits if had[key] > shares[key]}
    if not ahead:
        return shares
    others = {key: credit for key, credit in credits.items() if key not in ahead}
    return ahead | share_out(pot - sum(ahead.values()), others, had)
