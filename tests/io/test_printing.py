"""A matrix printed in each style is read back as the same doubles."""

import io
import itertools
import json
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from pseudodefect import InputError, parse_matrix
from pseudodefect.io.write import to_text

reals = (
    st.floats(allow_nan=False, allow_infinity=False) | st.integers(-20, 20) | st.floats(-100, 100, width=16)
)
orders = st.integers(2, 5).map(lambda n: (n, n))
real_matrices = arrays(float, orders, elements=reals.map(float))
matrices = real_matrices | arrays(complex, orders, elements=st.builds(complex, reals, reals))


def spell(z, unit="i", gap=""):
    if not isinstance(z, complex):
        return repr(z)
    return f"{z.real!r}{gap}{'-' if z.imag < 0 else '+'}{gap}{abs(z.imag)!r}{unit}"


def join(A, cell, row, *style):
    return row.join(cell.join(spell(z, *style) for z in values) for values in A.tolist())


def numpy_print(A, show):
    with np.printoptions(floatmode="unique", threshold=sys.maxsize, linewidth=60):
        return show(A)


def savetxt(A):
    file = io.StringIO()
    np.savetxt(file, A, header="A")
    return file.getvalue()


def matlab_blocks(A):
    text = "A =\n\n"
    for k in range(len(A)):
        text += f"  Column {k + 1}\n\n" + join(A[:, k : k + 1], "", "\n", "i", " ") + "\n\n"
    return text


def r_print(A):
    lines = []
    for k in range(0, len(A), 2):
        lines.append("     " + " ".join(f"[,{j + 1}]" for j in range(len(A))[k : k + 2]))
        lines += [f"[{i + 1},] " + join(A[i : i + 1, k : k + 2], " ", "") for i in range(len(A))]
    return "\n".join(lines)


def labelled(A):
    rows, columns = ([f"state {k}" for k in range(count)] for count in A.shape)
    return pd.DataFrame(A, index=rows, columns=columns)


STYLES = {
    "ours": to_text,
    "our csv": lambda A: to_text(A, separator=","),
    "blanks": lambda A: join(A, "  ", "\n", "i", " "),
    "tsv": lambda A: join(A, "\t", "\r\n", "j"),
    "decimal commas": lambda A: join(A, ";", "\n").replace(".", ","),
    "fortran, unicode minus": lambda A: join(A, " ", "\n").replace("e", "D").replace("-", "−"),
    "matlab": lambda A: f"A = [{join(A, ' ', '; ', 'i', ' ')}];",
    "matlab blocks": matlab_blocks,
    "numpy str": lambda A: numpy_print(A, str),
    "numpy repr": lambda A: numpy_print(A, repr),
    "savetxt": savetxt,
    "lists": lambda A: repr(A.tolist()),
    "lists of scalars": lambda A: repr([list(row) for row in A]),
    "tuples": lambda A: repr(tuple(map(tuple, A.tolist()))),
    "julia": lambda A: f"{len(A)}×{len(A)} Matrix{{Float64}}:\n" + join(A, "  ", "\n", "im"),
    "mathematica": lambda A: "{{" + join(A, ", ", "}, {", " I", " ").replace("e", "*^") + "}}",
    "r": lambda A: f"matrix(c({join(A.T, ', ', ', ')}), nrow = {len(A)})",
    "r printed": r_print,
    "latex": lambda A: r"\begin{bmatrix}" + join(A, " & ", "\\\\\n", r"\,i", " ") + r"\end{bmatrix}",
    "pandas csv": lambda A: pd.DataFrame(A).to_csv(),
    "pandas, labelled": lambda A: "A title\n" + labelled(A).to_csv(sep="\t"),
}
REAL_STYLES = {
    "json": lambda A: json.dumps(A.tolist(), indent=1),
    "pandas printed": lambda A: pd.DataFrame(A).to_string(float_format=lambda x: repr(float(x))),
    "pandas wrapped": lambda A: pd.DataFrame(A).to_string(float_format="{:.17e}".format, line_width=60),
    "pandas, no index": lambda A: pd.DataFrame(A).to_csv(index=False),
    "pandas, decimal commas": lambda A: labelled(A).to_csv(sep=";", decimal=","),
}


@pytest.mark.parametrize("style", STYLES)
@settings(max_examples=30)
@given(matrices)
def test_read_back(style, A):
    np.testing.assert_array_equal(parse_matrix(STYLES[style](A)), A)


@pytest.mark.parametrize("style", REAL_STYLES)
@settings(max_examples=30)
@given(real_matrices)
def test_read_back_real(style, A):
    np.testing.assert_array_equal(parse_matrix(REAL_STYLES[style](A)), A)


@pytest.mark.parametrize("style", sorted(STYLES.keys() - {"matlab blocks", "r printed"}))
def test_no_square_is_made_of_another_shape(style):
    rng = np.random.default_rng(0)
    for shape in itertools.permutations(range(2, 5), 2):
        real, imaginary = rng.integers(-12, 12, (2, *shape)) / 2
        for A in (real, real + 1j * imaginary):
            with pytest.raises(InputError):
                parse_matrix(STYLES[style](A))


@pytest.mark.parametrize("show", [str, repr])
def test_what_numpy_abbreviates_is_refused(show):
    with pytest.raises(InputError, match="cut short"):
        parse_matrix(show(np.random.default_rng(0).normal(size=(40, 40))))
