"""Random tables of each kind, made by the tools themselves, and ways to compare tables."""

import csv
import functools
import math
import pathlib
import random
import re
import subprocess

ROOT = pathlib.Path(__file__).resolve().parents[2]
OUR_NAMES = [name.replace("#", "1") for name in re.findall(r'^ +\{"([^"]+)", \.role', (ROOT / "lib/lattice/columns.c").read_text("utf-8"), re.M)]
# In a table of theories these state the theory. Under any other name a column is the user's.
THEORY_NAMES = "size m2 lambda sextic components source constraint convention dimensions cubic scale match_at spacing".split()
USERS = {name: str(1000.25 + i) for i, name in enumerate([*OUR_NAMES, "as_given", "mine", "Weight", "my_tau"]) if name not in THEORY_NAMES}
USERS |= {"note": "run #3", "tag": "#4", "region": "NA", "quoted": '"a" b', "date": "2024-01"}


def attempt(command, text):
    return subprocess.run(["bash", "-o", "pipefail", "-c", command], input=text, capture_output=True, text=True, check=False)


def run(command, text=""):
    done = attempt(command, text)
    assert done.returncode == 0, f"{command}: {done.stderr}"
    return done.stdout


def parse(text):
    """The rows, as dictionaries. A line with no number in it is a header."""
    rows, names = [], None
    for cells in csv.reader((line for line in text.splitlines() if not line.startswith("#")), delimiter="\t"):
        if any(re.match(r"-?[0-9]", cell) for cell in cells):
            rows.append(dict(zip(names, cells, strict=True)))
        else:
            assert len(set(cells)) == len(cells), f"a name is written twice: {cells}"
            names = cells
    assert rows
    return rows


def write(rows):
    def quoted(cell):
        return '"' + cell.replace('"', '""') + '"' if re.search('[#"]', cell) else cell

    return "".join("\t".join(quoted(str(cell)) for cell in cells) + "\n" for cells in [rows[0].keys(), *(row.values() for row in rows)])


def cells_agree(a, b, tolerance):
    try:
        return a == b or math.isclose(float(a), float(b), rel_tol=tolerance, abs_tol=1e-9)
    except ValueError:
        return False


def assert_same_rows(first, second, names=None, tolerance=1e-5):
    """In any order. Without `names`, in all their columns."""
    assert len(first) == len(second), f"{len(first)} rows against {len(second)}"
    left = list(second)
    for row in first:
        differences = [{n: (row.get(n), other.get(n)) for n in names or row.keys() | other.keys() if not cells_agree(row.get(n, ""), other.get(n, ""), tolerance)} for other in left]
        assert {} in differences, min(differences, key=len)
        left.pop(differences.index({}))


class Tables:
    """Two theories on one lattice, and a table of any kind for either of them."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.size = self.random.choice(["4x4", "3x4", "8", "3x3x3"])
        self.theories = [
            {"size": self.size, "m2": round(self.random.uniform(0.3, 1), 2) + which, "lambda": 6 * round(self.random.uniform(0.2, 0.5), 2), "spacing": 0.5, "scale": 1}
            for which in (0, 1)
        ]
        sites = math.prod(int(extent) for extent in self.size.split("x"))
        fields = (" ".join(f"{self.random.gauss(0, 0.4):.3f}" for _ in range(sites)) for _ in range(50))
        pathlib.Path("fields.txt").write_text("\n".join(fields) + "\n", "utf-8")

    @functools.cache
    def table(self, kind, which, with_users=False):
        theory = self.theories[which] | (USERS if with_users else {})
        given = write([theory])
        generate = "--theories - --seed 1 -n 3000 --thermalize 60 -q | measure"
        if kind in ("theories", "one theory"):
            return given
        if kind == "continua":
            return write([{"dimensions": 2} | {name: cell for name, cell in theory.items() if name not in ("size", "spacing")}])
        if kind == "rows":
            return run(f"cluster-gen {generate}", given)
        if kind == "bins":
            return run("histogram --bins 12 --blocks 10", self.table("rows", which, with_users))
        if kind == "sources":
            return run(f"hmc-gen --source 0:1.5:0.25 {generate} | average", given)
        if kind == "constraints":
            return run(f"constrain-gen --phibar 0:1.4:0.2 {generate} | average", given)
        return self.results(kind, given)

    def results(self, kind, given):
        """Rows of two loops give the labels and the carried columns. The results are made up."""
        rows = []
        for row in parse(run("lpt2loop --theories - --size 4x4,6x6,8x8,12x12 --loops 1", given)):
            extent, noise = float(row["extent"]), self.random.gauss(0, 1e-3)
            if kind == "sizes":
                rows.append(ours(row, U2=float(row["m2"]) + 3 / extent**2 + noise, U2_err=1e-3))
            if kind == "barriers":
                rows.append(ours(row | {"potential": "constraint"}, barrier=0.8 * extent + noise, barrier_err=0.05))
            for step in range(-2, 3) if kind == "scans" else ():
                xi = 0.5 * extent * math.exp(-0.02 * extent * (step - 0.4) + noise)
                rows.append(ours(row | {"m2": f"{float(row['m2']) + 0.01 * step:.4f}"}, xi=xi, xi_err=xi / 1000))
        return write(rows)


def ours(row, **results):
    """Adds results as a tool would: a column of the user's gives up the name."""
    listed = row.get("as_given", "").split("+")
    renamed = {("given_" + name if name in results and name in listed else name): cell for name, cell in row.items()}
    if "as_given" in row:
        renamed["as_given"] = "+".join(name for name in listed if name not in results)
    return renamed | results
