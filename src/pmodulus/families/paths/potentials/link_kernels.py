"""The part of Newton's equations in `interior` that each link settles by itself.

`slack`, `force` and `aims` have the shape (2, layers, links), for a rise and for a fall. `gains`
has the shape (2, links), and is negative for a fall. Each loop reads only a few rows, because
many of one length compete for the same lines of the cache.
"""

import numpy as np

from ....support.arrays import Floats, Ints
from ....support.jit import kernel, large_array, summing_kernel


@kernel
def linearise(
    gains: Floats,
    slack: Floats,
    force: Floats,
    bend: Floats,
    stiffness: Floats,
    follows: Floats,
    total: Floats,
) -> None:
    """Each layer's stiffness, how far the density follows its rise, and the density's stiffness."""
    _, n_layers, n_links = slack.shape
    rise, fall = gains[0], gains[1]
    for link in range(n_links):
        total[link] = bend[link]
    for layer in range(n_layers):
        ups, downs = stiffness[layer], follows[layer]
        for link in range(n_links):
            ups[link] = force[0, layer, link] / slack[0, layer, link]
            downs[link] = force[1, layer, link] / slack[1, layer, link]
            total[link] += ups[link] + downs[link]
    for layer in range(n_layers):
        ups, downs = stiffness[layer], follows[layer]
        # The plain formula is a difference of huge numbers, so it is written as a sum.
        rest = bend.copy() if n_layers > 1 else bend
        for other in range(n_layers):
            for link in range(n_links if other != layer else 0):
                rest[link] += force[0, other, link] / slack[0, other, link]
                rest[link] += force[1, other, link] / slack[1, other, link]
        for link in range(n_links):
            up, down = ups[link] / total[link], downs[link] / total[link]
            own = (up * rise[link] ** 2 + down * fall[link] ** 2) * rest[link]
            own += up * downs[link] * (rise[link] - fall[link]) ** 2
            ups[link], downs[link] = max(own, 1e-200), up * rise[link] + down * fall[link]


@kernel
def unmoved_flow(
    ends: Ints,
    gains: Floats,
    slack: Floats,
    aims: Floats,
    follows: Floats,
    excess: Floats,
    arriving: Floats,
) -> None:
    """If no potential moved: add each link's forces to `excess`, and the flows to `arriving`."""
    _, n_layers, n_links = slack.shape
    for side in range(2):
        for layer in range(n_layers):
            aim, room = aims[side, layer], slack[side, layer]
            for link in range(n_links):
                excess[link] += aim[link] / room[link]
    for layer in range(n_layers):
        tails, heads = ends[0, layer], ends[1, layer]
        for link in range(n_links):
            net = aims[0, layer, link] / slack[0, layer, link] * gains[0, link]
            net += aims[1, layer, link] / slack[1, layer, link] * gains[1, link]
            net -= follows[layer, link] * excess[link]
            arriving[np.uint32(tails[link])] -= net
            arriving[np.uint32(heads[link])] += net


@summing_kernel
def follow_step(
    gains: Floats,
    slack: Floats,
    force: Floats,
    aims: Floats,
    rises: Floats,
    density_step: Floats,
    slack_step: Floats,
    force_step: Floats,
) -> tuple[float, float, float, float, float]:
    """Fill in the changes that go with these changes of the rises and of the density.

    Returns the fastest relative fall of a slack and of a force, and the sums of slack times force
    with a change in place of the first, of the second, and of both.
    """
    _, n_layers, n_links = slack.shape
    slack_fall = force_fall = first = second = both = 0.0
    for side in range(2):
        for layer in range(n_layers):
            gain, rise, aim = gains[side], rises[layer], aims[side, layer]
            room, held = slack[side, layer], force[side, layer]
            wider, harder = slack_step[side, layer], force_step[side, layer]
            for link in range(n_links):
                wider[link] = density_step[link] - gain[link] * rise[link]
            for link in range(n_links):
                harder[link] = (aim[link] - held[link] * wider[link]) / room[link] - held[link]
                first += wider[link] * held[link]
                second += room[link] * harder[link]
                both += wider[link] * harder[link]
            for link in range(n_links):
                if (
                    wider[link] < -slack_fall * room[link]
                    or harder[link] < -force_fall * held[link]
                ):
                    slack_fall = max(slack_fall, -wider[link] / room[link])
                    force_fall = max(force_fall, -harder[link] / held[link])
    return slack_fall, force_fall, first, second, both


@kernel
def link_rises(ends: Ints, potential: Floats) -> Floats:
    """For each layer and link, the potential at the head less that at the tail."""
    rises = large_array((ends.shape[1], ends.shape[2]), np.float64)
    for layer in range(ends.shape[1]):
        for link in range(ends.shape[2]):
            tail, head = np.uint32(ends[0, layer, link]), np.uint32(ends[1, layer, link])
            rises[layer, link] = potential[head] - potential[tail]
    return rises
