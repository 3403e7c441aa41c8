from types import SimpleNamespace

import numpy as np
import pytest

from pseudodefect import gallery, integrate_flow, pseudospectrum
from pseudodefect.plots.flow import flow_figure, pairs
from pseudodefect.plots.scene import Scene
from pseudodefect.plots.structures import mask_figure, thinned


@pytest.fixture(scope="module")
def scene():
    grid = pseudospectrum(gallery.example1(), re=(0, 2), im=(0, 2), points=21)
    return Scene(grid.re, grid.im, grid.sigma_min, eigenvalues=grid.eigenvalues)


def test_the_film_runs_from_the_first_step_to_each_methods_last(scene):
    default = integrate_flow(gallery.example1(), 0.082)
    euler = integrate_flow(gallery.example1(), 0.082, method="euler", max_steps=90)
    figure = flow_figure(scene, default, euler)
    for name, run in (("Default pair", default), ("Euler pair", euler)):
        index = [trace.name for trace in figure.data].index(name)
        for frame, step in ((figure.frames[0], run.trajectory[0]), (figure.frames[-1], run.trajectory[-1])):
            shown = frame.data[frame.traces.index(index)]
            assert list(map(complex, shown.x, shown.y)) == [step.eigenvalue, step.partner]
    assert len(figure.layout.sliders[0].steps) == len(figure.frames) < len(euler.trajectory)


def test_an_earlier_nearest_neighbour_is_not_drawn_as_the_partner():
    states = [
        SimpleNamespace(eigenvalue=z, partner=w) for z, w in ((0, -1), (0.1, -1), (0.2, 1.2), (0.5, 0.9))
    ]
    assert np.isnan(pairs(states)[:2, 1]).all()
    assert pairs(states)[2:].tolist() == [[0.2, 1.2], [0.5, 0.9]]


def test_thinning_keeps_one_point_of_a_crowd_and_none_out_of_view(scene):
    points = np.array([1.001 + 1.001j, 1.002 + 1.002j, 0.5 + 1j, 3 + 1j])
    assert sorted(thinned(points, scene), key=abs) == [0.5 + 1j, 1.001 + 1.001j]


def test_one_free_entry_of_a_large_mask_still_shows():
    mask = np.zeros((700, 700), dtype=bool)
    mask[3, 698] = True
    cells = mask_figure(np.zeros(mask.shape), mask).data[0].z
    assert np.argwhere(cells).tolist() == [[0, len(cells) - 1]]
