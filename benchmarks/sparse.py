"""Time and memory of the sparse route as the order grows, on a matrix with a known answer.

Run: python benchmarks/sparse.py. Each row runs in a fresh process, so that its peak memory is its own.
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor

from planted import planted

from pseudodefect import gallery, nearest_defective

ORDERS = (10_000, 30_000, 100_000)


def measure(n: int, field: str) -> tuple[float, float, float, float]:
    """Seconds, MiB at the peak, MiB of that beyond the imports, and the relative error."""
    exact = nearest_defective(gallery.grcar(6), field=field).distance
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    A = planted(n)
    start = time.perf_counter()
    distance = nearest_defective(A, field=field, near=0.75 + 1.6j).distance
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return seconds, peak, peak - before, abs(distance / exact - 1)


def main() -> None:
    print(f"{'field':<9}{'n':>8}{'seconds':>9}{'MiB':>6}{'time ×':>8}{'memory ×':>10}{'error':>8}")
    for field in ("complex", "real"):
        with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
            rows = list(pool.map(measure, ORDERS, [field] * len(ORDERS)))
        for n, (seconds, peak, own, error) in zip(ORDERS, rows, strict=True):
            growth = f"{seconds / rows[0][0]:>8.1f}{own / rows[0][2]:>10.1f}"
            print(f"{field:<9}{n:>8}{seconds:>9.2f}{peak:>6.0f}{growth}{error:>8.0e}")


if __name__ == "__main__":
    main()
