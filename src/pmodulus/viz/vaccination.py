"""What a vaccination study found, in plain words."""

from typing import TYPE_CHECKING

import numpy as np

from ..analysis.epidemics.study import doses_for
from .wording import listed, percent, short

if TYPE_CHECKING:
    from ..analysis.epidemics.study import VaccinationStudy

# Whom each built-in strategy takes first.
MEANINGS = {
    "shell": "the nodes with the most short, separate paths to the rest of the network",
    "via": "the nodes that lie most nearly on the way between others, counting every route and "
    "not only the shortest",
    "core": "the nodes that carry the most short walks within the network's best connected part",
    "degree": "the nodes with the most contacts",
    "betweenness": "the nodes on the most shortest paths between others",
    "eigenvector": "the nodes whose contacts are themselves well connected",
    "current-flow": "the nodes closest to all others, counting every route",
    "random": "nodes chosen at random, anew in each run",
}


def outcome(study: "VaccinationStudy") -> str:
    """Whom to vaccinate, and what that saves beside choosing at random or nobody.

    The size of an outbreak follows from the rates that were assumed, so it is only a yardstick.
    """
    best, shares = study.best, np.array(study.coverages)
    means, ranking = study.outbreaks[best].mean(axis=1), study.rankings[best]
    if shares[-1] == 0:
        return "Nobody was vaccinated in these runs, so they compare no strategies."
    at = int(np.argmin(np.where(shares > 0, np.abs(shares - 0.2), np.inf)))
    doses = f"{percent(shares[at])} ({doses_for(shares[at], len(ranking)):,} of {len(ranking):,})"
    others = []
    if best != "random" and "random" in study.outbreaks:
        others.append(f"{study.outbreaks['random'][at].mean():,.1f} if they are chosen at random")
    if shares[0] == 0:
        others.append(f"{means[0]:,.1f} with no vaccine")
    leaders = f"Vaccinate {listed([short(node, 40) for node in ranking[:3]])} first. "
    return (
        f"{leaders * (best != 'random')}In the simulation, vaccinating {doses} by the strategy "
        f"“{best}” leaves {means[at]:,.1f} cases{', against ' * bool(others)}{listed(others)}."
    )


def contest(study: "VaccinationStudy") -> str:
    """What the best strategy does, and how clear its lead is."""
    best = study.best
    if study.coverages[-1] == 0:
        return ""
    text = f"That strategy takes {MEANINGS[best]}. " if best in MEANINGS else ""
    others = [name for name in study.outbreaks if name != best]
    if not others:
        return text.strip()
    close = [f"“{name}”" for name in others if study.compare(name, best).lower <= 0]
    text += f"Over all the shares vaccinated, it does best of the {len(study.outbreaks)} tried"
    return f"{text}, but not clearly better than {listed(close)}." if close else f"{text}."
