"""The command that compares vaccination strategies."""

from pathlib import PurePath
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..support.errors import InputError
from .centrality import PairsFlag, RadiusFlag, SeedFlag, TopFlag
from .command import STOPPED_SHORT, note
from .exports import Exports
from .nodes import node_labels
from .outputs import PlotFlag, ReportFlag, TitleFlag
from .reading import GraphArgument, JsonFlag, Reading
from .solving import ExponentFlag
from .text import graph_facts, print_json, print_table, printable, quoted, say
from .workers import Workers

if TYPE_CHECKING:
    from ..analysis.epidemics.study import VaccinationStudy
    from ..graphs.graph import Graph


def vaccinate(
    graph: GraphArgument,
    reading: Reading,
    workers: Workers,
    strategy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME,...",
            help="shell, via, core, degree, betweenness, eigenvector, current-flow or random. "
            "By default all.",
        ),
    ] = None,
    ranking: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Your own order, one node a line; repeat for more."),
    ] = None,
    coverage: Annotated[
        list[str] | None,
        typer.Option(metavar="SHARE,...", help="The shares to vaccinate, such as 0,0.1,0.2."),
    ] = None,
    transmission_rate: Annotated[
        float | None,
        typer.Option(help="Along an edge of weight 1. By default, enough to infect half."),
    ] = None,
    recovery_rate: Annotated[float, typer.Option(help="1 / the mean infectious period.")] = 1.0,
    runs: Annotated[int, typer.Option(min=2, help="For each strategy and coverage.")] = 2000,
    seed: SeedFlag = 0,
    p: ExponentFlag = 2.0,
    radius: RadiusFlag = None,
    pairs: PairsFlag = None,
    top: TopFlag = 10,
    json: JsonFlag = False,
    csv: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the table of outbreak sizes.")
    ] = None,
    ranked: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write whom each strategy takes, in order.")
    ] = None,
    plot: PlotFlag = None,
    report: ReportFlag = None,
    title: TitleFlag = None,
) -> int:
    """Whom to vaccinate: compare rankings by the size of simulated SIR outbreaks."""
    from ..analysis.epidemics.study import study_columns
    from ..analysis.epidemics.vaccination import vaccination_study

    options: dict[str, Any] = {
        "transmission_rate": transmission_rate,
        "recovery_rate": recovery_rate,
    }
    options |= {"runs": runs, "seed": seed, "p": p, "radius": radius, "pairs": pairs}
    if strategy:
        options["strategies"] = _items(strategy)
    if coverage:
        options["coverages"] = list(map(_share, _items(coverage)))

    def simulate(read: "Graph", **where: Any) -> "VaccinationStudy":
        own = _read_rankings(ranking or [], read, reading.encoding)
        return vaccination_study(read, rankings=own, **options, **where)

    def write_page(path: str) -> None:
        from ..viz.report.vaccination import write_vaccination_report

        heading = title or f"Whom to vaccinate in {PurePath(graph).name}"
        write_vaccination_report(study, path, heading, context["reading"], read)

    context: dict[str, Any] = {}
    exports = Exports(reading.inputs(graph, *(ranking or [])))
    exports.add_table(csv, lambda: study_columns(study))
    exports.add_table(ranked, lambda: {"rank": range(1, read.n_nodes + 1), **study.rankings})
    exports.add_figure(plot, lambda: study.plot(title=title))
    exports.add_report(report, write_page)
    read, study, converged = workers.run(lambda: reading.load(graph, json, context), simulate)
    if not strategy and "via" not in study.outbreaks:
        note("via was left out: it is slow on a directed graph or at this p. Try --pairs 50.")
    try:
        if json:
            facts = {"runs": runs, "seed": seed, "p": p, "converged": converged}
            print_json(_members(study) | facts | graph_facts(read))
        else:
            _show(study, top, seed, transmission_rate is None)
    finally:
        exports.write()
    return 0 if converged else STOPPED_SHORT


def _items(values: list[str]) -> list[str]:
    return [item.strip() for value in values for item in value.split(",")]


def _share(text: str) -> float:
    from ..analysis.epidemics.study import checked_coverage

    try:
        share = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise InputError(f"--coverage takes shares such as 0.1 or 10%, not {text!r}.") from None
    return checked_coverage(share)


def _read_rankings(paths: list[str], graph: "Graph", encoding: str | None) -> dict[str, list[str]]:
    """Each file's nodes, under its name, or its path where the name is taken."""
    from ..analysis.epidemics.strategies import STRATEGIES
    from ..io.lines import numbered_lines
    from ..io.readers.source import name_of

    rankings: dict[str, list[str]] = {}
    for path in paths:
        nodes = []
        for number, line in numbered_lines(path, encoding):
            if line in graph.nodes or (line and not line.startswith("#")):
                nodes += node_labels(graph, [line], f"{name_of(path)}, line {number}: node")
        if not nodes:
            raise InputError(f"{name_of(path)} lists no node. Write one a line, most urgent first.")
        if len(nodes) < graph.n_nodes:
            shown = printable(name_of(path))
            note(f"{shown} lists {len(nodes):,} of the nodes; the others follow in random order.")
        name = PurePath(path).stem
        rankings[f"file {path}" if name in (*STRATEGIES, *rankings, "rank") else name] = nodes
    return rankings


def _members(study: "VaccinationStudy") -> dict[str, Any]:
    from ..analysis.epidemics.study import study_columns

    columns = study_columns(study)
    names = ("transmission_rate", "recovery_rate", "reproduction_number", "best", "rankings")
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return {name: getattr(study, name) for name in names} | {"outbreaks": rows}


def _show(study: "VaccinationStudy", top: int, seed: int, rate_was_chosen: bool) -> None:
    from ..analysis.epidemics.study import describe_model, describe_spread, mean_interval
    from ..viz.vaccination import MEANINGS, contest, outcome

    print()
    say(f"{outcome(study)} {contest(study)}".rstrip())
    print(f"\nSIR model: {describe_model(study)}, seed {seed}")
    if rate_was_chosen:
        print("The rate was chosen so that, unvaccinated, about half of those in reach fall ill.")
    print(describe_spread(study))
    print("\nMean outbreak size (+- its 95% margin), by the share vaccinated:")
    rows = []
    for name, sizes in study.outbreaks.items():
        means, _, uppers = mean_interval(sizes)
        cells = zip(means, uppers - means, strict=True)
        rows.append([name, *(f"{mean:.1f} +-{margin:.1f}" for mean, margin in cells)])
    print_table(["strategy", *(f"{100 * share:g}%" for share in study.coverages)], rows)
    for name in filter(MEANINGS.__contains__, study.outbreaks):
        say(f"{name}: takes {MEANINGS[name]}")
    if study.coverages[-1] > 0 and len(study.outbreaks) > 1:
        _show_comparison(study)
    if top and (study.coverages[-1] > 0 or len(study.outbreaks) == 1):
        leaders = ", ".join(map(quoted, study.rankings[study.best][:top]))
        print(f"\nVaccinate first, by {printable(study.best)}: {printable(leaders)}")


def _show_comparison(study: "VaccinationStudy") -> None:
    from ..analysis.epidemics.study import against_baseline

    baseline, others = against_baseline(study)
    rows = [
        [name, f"{mean:+.2f}", f"{lower:+.2f} to {upper:+.2f}", verdict]
        for name, (mean, lower, upper), verdict in others
    ]
    print(f"\nAgainst {printable(baseline)}, over the coverages above 0:")
    print_table(["strategy", "extra cases", "95% interval", ""], rows)
