"""Reruns the experiments of Pessoa, Di Puglia Pugliese, Guerriero and Poss on our grids."""

import statistics
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import surefoot
from benchmarks.harness import parser, print_table
from benchmarks.robust_path import GAMMAS, RATIOS, SIDES, WIDTHS

# The paper's Table 4: the price in percent for each width, by Γ.
PAPER_BY_GAMMA = {
    40: (2.36, 3.48, 4.52, 6.16, 8.09),
    100: (0.51, 1.48, 2.21, 3.46, 6.31),
    200: (0.52, 0.89, 1.94, 2.37, 4.03),
}
# Its Table 5: the price in percent with a fixed and a variable budget, and Table 2's mean Γ.
PAPER_BY_RISK = {0.01: (8.63, 6.40, 61.45), 0.05: (7.93, 5.75, 43.88), 0.1: (7.21, 5.24, 34.36)}


def grids(width: int, ratios: Sequence[float]) -> list[surefoot.Problem]:
    """Each size is one network, with windows to suit each deviation ratio, as in the paper."""
    return [
        surefoot.generate("window-grid", side=side, width=width, deviation_ratio=ratio, gamma=0)
        for side, ratio in product(SIDES, ratios)
    ]


def means(problems: Sequence[surefoot.Problem], **params: Any) -> tuple[float, float]:
    """The cost of robustness in percent of the nominal cost, and the budget of the whole path."""
    solutions = [surefoot.solve(problem, **params) for problem in problems]
    if any(solution.status != "optimal" for solution in solutions):
        raise SystemExit(f"A run with {params} was not proved optimal.")
    price, gamma = (
        statistics.mean(solution.metrics[name] for solution in solutions)
        for name in ("price_of_robustness", "gamma")
    )
    return 100 * (price - 1), gamma


def price_against_gamma(ratios: Sequence[float]) -> Iterator[Sequence[object]]:
    for width in WIDTHS:
        problems = grids(width, ratios)
        yield f"{width}, ours", *(f"{means(problems, gamma=gamma)[0]:.2f}" for gamma in GAMMAS)
        yield f"{width}, paper", *(f"{price:.2f}" for price in PAPER_BY_GAMMA[width])


def fixed_against_variable(ratios: Sequence[float]) -> Iterator[Sequence[object]]:
    problems = grids(WIDTHS[0], ratios)
    for risk, published in PAPER_BY_RISK.items():
        fixed, fixed_gamma = means(problems, risk=risk, budget="fixed")
        variable, variable_gamma = means(problems, risk=risk)
        yield f"{risk}, ours", *(f"{x:.2f}" for x in (fixed, variable, fixed_gamma, variable_gamma))
        yield f"{risk}, paper", *(f"{x:.2f}" for x in published), ""


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--full", action="store_true", help="all six ratios, not 0.5 and 1")
    ratios = RATIOS if arguments.parse_args().full else (RATIOS[0], RATIOS[-1])
    print_table(
        "Price against Γ, in percent over the nominal cost",
        ("Width", *(f"Γ = {gamma}" for gamma in GAMMAS)),
        price_against_gamma(ratios),
    )
    print_table(
        "Fixed against variable budgets, width 40",
        ("Risk", "Fixed, %", "Variable, %", "Fixed Γ", "Variable Γ at the target"),
        fixed_against_variable(ratios),
    )


if __name__ == "__main__":
    main()
