"""The best distances known. A separate program built and checked a perturbation for each."""

import pytest
from checks import assert_attained

from pseudodefect import nearest_defective

KNOWN = [
    ("example1", "complex", "full", 0.08287810462, 0.9614635 + 0.8407656j),
    ("example1", "complex", "pattern", 0.08984207291, 0.9548209 + 0.8575376j),
    ("grcar(6)", "complex", "full", 0.2151857666, 0.7533165 + 1.5911549j),
    ("grcar(6)", "real", "full", 0.3007170724, 0.7548984 + 1.5927854j),
    ("grcar(6)", "complex", "pattern", 0.3608358943, 1.3219815 + 0.9105824j),
    ("grcar(6)", "real", "pattern", 0.5056254768, 1.3232556 + 0.8842523j),
    ("grcar(6)", "complex", "toeplitz", 0.2306882969, 0.7660071 + 1.582826j),
    ("grcar(6)", "real", "toeplitz", 0.3206569204, 0.7662302 + 1.585348j),
    ("grcar(15)", "complex", "full", 0.004081323724, 0.2133756 + 2.1219174j),
    ("grcar(15)", "real", "full", 0.005750627507, 0.2133102 + 2.1219565j),
    ("grcar(15)", "complex", "pattern", 0.1061085427, 1.5435618 + 1.0790997j),
    ("grcar(15)", "real", "pattern", 0.1459559713, 1.5455355 + 1.077713j),
    ("grcar(15)", "complex", "toeplitz", 0.004231217646, 0.2136119 + 2.1217478j),
    ("grcar(20)", "complex", "full", 0.0004914128328, 0.1533096 + 2.1816711j),
    ("grcar(20)", "real", "full", 0.000697179059, 0.1533172 + 2.1816487j),
    ("grcar(50)", "complex", "full", 1.006456657e-09, 0.1520974 + 2.1836335j),
    ("grcar(50)", "real", "full", 1.425896914e-09, 0.1521012 + 2.1836336j),
    ("kahan(6)", "complex", "full", 0.0004704926759, 0.1276279),
    ("kahan(6)", "real", "full", 0.0004704926759, 0.1276279),
    ("kahan(15)", "complex", "full", 4.484973015e-07, 0.1286455),
    ("kahan(15)", "real", "full", 4.484973015e-07, 0.1286455),
    ("gallery3", "complex", "full", 0.0004727562677, 1.5470058),
    ("gallery3", "real", "full", 0.0004727562677, 1.5470058),
    ("west0067", "complex", "full", 0.005516750998, -0.2522257 + 0.853207j),
    ("west0067", "real", "full", 0.007867977523, -0.2518011 + 0.8532192j),
    ("west0067", "complex", "pattern", 0.02363318865, -0.2045038 + 0.7381458j),
    ("west0067", "real", "pattern", 0.03260364597, -0.2536745 + 0.8563307j),
    ("example4", "complex", "full", 0.0007568293678, -0.0026761),
    ("example4", "real", "full", 0.0007568293678, -0.0026761),
    ("orr_sommerfeld", "complex", "full", 2.388550307e-08, -0.312561 + -0.6835378j),
    ("bfwa62", "complex", "full", 3.108381531e-06, 1.9457995),
    ("bfwa62", "real", "full", 3.108381531e-06, 1.9457995),
    ("str_600", "complex", "full", 6.808461635e-05, 0.0085777 + 0.1779616j),
    ("str_600", "real", "full", 0.0001226801342, 0.0100581),
    ("triple", "complex", "full", 0.9655583834, 1.834443 + 1.532678j),
    ("triple", "real", "full", 2.187250504, 1.6666667),
    ("nearly_symmetric", "complex", "full", 0.9540680435, 3.7498435),
    ("nearly_symmetric", "real", "full", 0.9540680435, 3.7498435),
]


@pytest.mark.parametrize(("name", "field", "structure", "distance", "point"), KNOWN)
def test_best_known_distance(matrix, name, field, structure, distance, point):
    A = matrix(name)
    result = nearest_defective(A, field=field, structure=structure)
    assert result.status == "defective"
    assert result.complete
    assert result.distance == pytest.approx(distance, rel=1e-6, abs=0)
    assert result.point == pytest.approx(point, abs=2e-7)
    assert 0 < result.lower_bound <= result.distance
    assert_attained(A, result, field, structure)
