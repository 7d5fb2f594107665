from collections.abc import Callable, Iterator

import numpy as np

from ...core.families import swarm_method
from ...core.families.several import WHOLE_SWARM_UP_TO
from ...core.options import Count, NotNegative, Seed
from ...core.step import Signed, Step
from ...core.types import Matrix, Vector
from ...core.words import brief, counted, show

PATIENCE = 100  # iterations without a better point


class Swarm(Step):
    """x is the swarm's best point so far. The arrays have one row a particle."""

    x: Vector
    fx: Signed[float]
    positions: Matrix
    velocities: Matrix | None
    bests: Matrix | None
    spread: float  # the distance from x to the farthest particle
    idle: int  # iterations since x last improved

    _columns = ("x", "fx", "spread", "idle")
    _advice = "The swarm collapsed or never settled: try more particles, or other w, c1 and c2."

    def __post_init__(self) -> None:
        if len(self.x) > WHOLE_SWARM_UP_TO:  # nothing draws these, and they would treble the trace
            vars(self).update(x=self.x.copy(), velocities=None, bests=None)  # x was a view of bests

    @property
    def note(self) -> str:
        best = f"f = {show(self.fx)} at {show(self.x)}"
        if self._before is None:
            return f"The best of the scattered particles has {best}, so all are pulled toward it."
        found = f"The best, {best}, has stood for {counted(self.idle, 'iteration')}"
        if not self.idle:
            found = f"A particle found a better point, {best}"
        then = "stop" if self._stopped else "fly on"
        return f"{found}, and all particles are within {brief(self.spread)} of it, so {then}."


@swarm_method
def particle_swarm(
    f: Callable[[Matrix], Vector],
    low: Vector,
    high: Vector,
    eps: float,
    *,
    particles: Count = 50,
    w: NotNegative = 0.72,
    c1: NotNegative = 1.19,
    c2: NotNegative = 1.19,
    seed: Seed = 0,
) -> Iterator[Swarm]:
    """Fly particles with inertia w, pulled to their own best (c1) and to the swarm's best (c2)."""
    random, shape = np.random.default_rng(seed), (particles, len(low))
    x = random.uniform(low, high, shape)
    v = random.uniform(low - high, high - low, shape)
    p, fp = x, f(x)  # each particle's best point, and f there
    g, fg, idle = p[fp.argmin()], fp.min(), 0  # the swarm's best
    while True:
        spread = np.linalg.norm(x - g, axis=1).max()
        yield Swarm(g, float(fg), x, v, p, float(spread), idle)
        if spread <= eps or idle >= PATIENCE:
            return
        r1, r2 = random.random((2, *shape))
        v = w * v + c1 * r1 * (p - x) + c2 * r2 * (g - x)
        free = x + v
        x = free.clip(low, high)
        v = np.where(x == free, v, -v / 2)  # a particle that hits a wall bounces off it
        fx = f(x)
        p, fp = np.where((fx < fp)[:, None], x, p), np.minimum(fx, fp)
        g, fg, idle = (p[fp.argmin()], fp.min(), 0) if fp.min() < fg else (g, fg, idle + 1)
