"""auto-ep on theories drawn at random, against the best of three pipes by hand.

Usage: random_theories.py COUNT [FIRST]. It prints a line for each theory, and then the shares that
`make bench` reports. The precision is 1.5 times finer than the best pipe gave, and that pipe's time is
scaled to it. A pipe that warns of its result does not count.
"""

import math
import random
import re
import resource
import subprocess
import sys
from typing import Dict, List, Optional, Tuple

BUDGET = 6
SITE_UPDATES = 4e7  # of each pipe by hand
EXTENTS = {1: [8, 24, 64, 128], 2: [6, 12, 20, 32, 48], 3: [4, 6, 8, 12], 4: [4, 6]}
TADPOLE = {1: 0.7, 2: 0.38, 3: 0.25, 4: 0.155}  # the critical m2 is about -lambda times half of this

Row = Dict[str, str]


def run(command: str) -> Tuple[Optional[Row], float, str]:
    """The Legendre row, the CPU seconds and the messages."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(["bash", "-c", command], capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    lines = [line.split("\t") for line in done.stdout.splitlines() if not line.startswith("#")]
    rows = [dict(zip(lines[0], line)) for line in lines[1:]]
    legendre = [row for row in rows if row["potential"] == "legendre"]
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return legendre[0] if legendre else None, seconds, done.stderr


def draw_theory(draw: random.Random) -> Tuple[str, int]:
    dimensions = draw.randint(1, 4)
    extent = draw.choice(EXTENTS[dimensions])
    coupling = 10 ** draw.uniform(-1, 2)
    critical = -TADPOLE[dimensions] / 2 * coupling / (1 + 0.06 * math.sqrt(coupling) * 2 / dimensions)
    side = 1 if dimensions == 1 else draw.choice([-1, 1])
    m2 = critical + side * 10 ** draw.uniform(-0.6, 0.2) * (0.5 + math.sqrt(coupling) / 3)
    size = "x".join([str(extent)] * dimensions)
    return f"--size {size} --m2 {m2:.4g} --lambda {coupling:.4g}", extent**dimensions


def pipes_by_hand(theory: str, sites: int, rough: Row) -> List[str]:
    is_broken = rough["phase"] == "broken"
    curvature, well = float(rough["U2"]), abs(float(rough["phi0"]))
    width = 1 / math.sqrt(sites * curvature)
    configs = SITE_UPDATES / (sites + 200)
    low, high = (max(well / 4, well - 7 * width), well + 5 * width) if is_broken else (0, 5 * width)
    step, source = (high - low) / (12 if is_broken else 6), 2 * width * curvature
    joint = f"fit-ep --method joint --phase {rough['phase']}"
    clusters = "" if is_broken else " --clusters"
    return [
        f"cluster-gen -q --chains 8 {theory} -n {configs:.0f} --seed 1 | measure --correlator{clusters} | {joint}",
        f"cluster-gen -q --chains 8 {theory} --source 0:{4.01 * source:.6g}:{source:.6g} -n {configs / 5:.0f} --seed 1"
        f" | measure{clusters} | {joint}",
        f"constrain-gen -q --chains 8 {theory} --phibar {low:.6g}:{high + step / 9:.6g}:{step:.6g} -n {configs / 10:.0f}"
        f" --seed 1 | measure | average | fit-ep --method cep2 --phase {rough['phase']}",
    ]


def relative_error(row: Optional[Row], column: str) -> float:
    error = abs(float(row[column + "_err"]) / float(row[column])) if row and float(row[column]) else math.nan
    return error if error > 0 else math.inf


def try_theory(number: int) -> Tuple[bool, float, float, float]:
    """Whether it gave a number; and its time over the budget, over the best pipe's and over its forecast."""
    draw = random.Random(number)
    theory, sites = draw_theory(draw)
    rough = run(f"auto-ep -q -j1 {theory} --of U2 --precision 0.3 --budget 1")[0]
    if not rough or not float(rough["U2"]) > 0:
        print(number, theory, "failed")
        return False, math.nan, math.nan, math.nan
    aims = ["U2", "Z", "m_r", "U4", "lambda_r", "g"] + (["phi0", "g_v"] if rough["phase"] == "broken" else ["U6"])
    aim = draw.choice(aims)
    pipes = []
    for pipe in pipes_by_hand(theory, sites, rough):
        row, seconds, _ = run("taskset -c 0 bash -c '" + pipe + "'")
        error = relative_error(row, aim) if row and "results" not in row["doubts"] else math.inf
        pipes.append((seconds * error**2, error))
    unit_cost, error = min(pipes)
    precision = max(1e-9, min(0.2, error / 1.5))
    row, seconds, messages = run(f"auto-ep -j1 {theory} --of {aim} --precision {precision:.3g} --budget {BUDGET}")
    reached = max(precision, relative_error(row, aim))
    over_hand = seconds * reached**2 / unit_cost if math.isfinite(reached) else math.nan
    forecast = re.search(r"should take about (\S+) CPU seconds\n", messages)
    over_forecast = seconds / float(forecast[1]) if forecast and reached == precision else math.nan
    kind = re.search(r"the design '([a-z-]+)'", messages)
    print(f"{number} {theory} --of {aim} --precision {precision:.3g}: {rough['phase']}, {kind[1] if kind else 'one round'},",
          f"{seconds:.2f} s, {over_hand:.2f} of pipe {pipes.index(min(pipes)) + 1}, {over_forecast:.2f} of the forecast,",
          row["doubts"] if row else "failed", flush=True)
    return math.isfinite(reached), seconds / BUDGET, over_hand, over_forecast


def main() -> None:
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 1
    results = [try_theory(number) for number in range(first, first + int(sys.argv[1]))]
    forecasts = [result[3] for result in results if math.isfinite(result[3])]
    print("failures", sum(not result[0] for result in results))
    print("most_of_budget", f"{max(result[1] for result in results if result[0]):.2f}")
    print("within_twice_the_pipe", f"{sum(result[2] <= 2 for result in results) / len(results):.2f}")
    print("forecasts_within_two", f"{sum(0.5 <= ratio <= 2 for ratio in forecasts) / max(1, len(forecasts)):.2f}")


main()
