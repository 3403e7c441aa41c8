"""Numbers as people read them: a true minus sign, powers of ten, and no more digits than are asked for."""

import math

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def real(value: float, digits: int = 6, *, zeros: bool = False) -> str:
    """`value` to so many significant digits; `zeros` keeps the trailing ones, as a column needs.

    >>> real(0.0828767067), real(-9.56452e-5, 3), real(1e-8), real(0.5, 3, zeros=True)
    ('0.0828767', '−9.56×10⁻⁵', '10⁻⁸', '0.500')
    """
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    mantissa, power = f"{value + 0.0:.{digits - 1}e}".split("e")
    exponent = int(power)
    plain = -4 < exponent < max(digits, 4)
    if plain:
        mantissa = f"{float(f'{mantissa}e{power}'):.{max(digits - 1 - exponent, 0)}f}"
    if "." in mantissa and not zeros:
        mantissa = mantissa.rstrip("0").rstrip(".")
    mantissa = mantissa.replace("-", "−")
    if plain:
        return mantissa
    return ("" if mantissa == "1" else f"{mantissa}×") + "10" + str(exponent).translate(_RAISED)


def rounded_down(value: float, digits: int = 4) -> str:
    """A lower bound, cut so that it is still one.

    >>> rounded_down(0.082879)
    '0.08287'
    """
    mantissa, power = f"{value:.17e}".split("e")
    return real(float(f"{mantissa[: digits + 1]}e{power}"), digits)


def point(z: complex, digits: int = 5, *, noise: float = 0.0) -> str:
    """z to so many digits of its larger part. What is smaller than `noise` is left out.

    >>> point(0.9614635252 + 0.8407656098j), point(2 - 1e-17j), point(-1j), point(1e-17, noise=1e-15)
    ('0.96146 + 0.84077i', '2', '−i', '0')
    """
    z = complex(z)
    if math.isnan(z.real) or math.isnan(z.imag):
        return "–"
    size = max(abs(z.real), abs(z.imag))
    if size == math.inf:
        return "∞"

    def part(value: float) -> str:
        if abs(value) <= noise:
            return ""
        kept = digits - _exponent(size) + _exponent(value)
        if noise > 0:
            kept = min(kept, max(1, _exponent(value) - _exponent(noise)))
        if kept <= 0:
            return ""
        if abs(value) < 1e-3 <= size and _exponent(value) > -7:
            return f"{abs(value):.{kept - 1 - _exponent(value)}f}".rstrip("0")
        return real(abs(value), kept)

    x, y = part(z.real), part(z.imag)
    if x and z.real < 0:
        x = "−" + x
    if not y:
        return x or "0"
    y = "i" if y == "1" else y + (" i" if y[-1] not in "0123456789" else "i")
    if not x:
        return "−" * (z.imag < 0) + y
    return f"{x} {'−' if z.imag < 0 else '+'} {y}"


def _exponent(value: float) -> int:
    return math.floor(math.log10(abs(value)))
