"""Every tool that reads a table, with a command for it and the kind of table that this takes."""

from collections import namedtuple

# `carries` is false where the output is no table with room for the user's columns.
Use = namedtuple("Use", "command table carries", defaults=[True])

SAMPLED = "--seed 1 -q -n 400 --thermalize 40 | measure | average"

USES = [
    Use("average", "rows"),
    Use("histogram --bins 5 --blocks 2", "rows"),
    Use("reweight --source 0.02", "rows"),
    Use("reweight --source 0.02 --rows | average", "rows"),
    Use("fit-ep --method joint", "rows"),
    Use("fit-ep --method vsm", "sources"),
    Use("fit-ep --method cep1", "bins"),
    Use("fit-ep --method cep2", "constraints"),
    Use("find-coexistence", "rows"),
    Use("extrapolate --column U2 --power 2 --known-form", "sizes"),
    Use("find-crossing --ratio 0.5", "scans"),
    Use("interface-tension", "barriers"),
    Use("convert-table --convention kappa", "sources"),
    Use("physical-units", "sources"),
    Use("plot-table -x source -y phibar --by m2 --script | grep '^[-0-9]' | sed '1i x y error' | tr ' ' '\\t'", "sources", False),
    Use(f"hmc-gen --theories - {SAMPLED}", "theories"),
    Use(f"cluster-gen --theories - {SAMPLED}", "theories"),
    Use(f"constrain-gen --theories - --phibar 0.1 {SAMPLED}", "theories"),
    Use("lpt2loop --theories -", "theories"),
    Use("sc-expand --theories - --order 6", "theories"),
    Use("auto-ep --theories - --precision 0.5 -q", "theories"),
    Use("free-energy --theories - --error 2", "theories"),
    Use("tune-mass --theories - --xi 0.8 --tolerance 0.3", "theories"),
    Use("bare-couplings --inverse --theories -", "theories"),
    Use("bare-couplings --theories - --length 4 --extents 8", "continua"),
    Use("continuum-ep --theories - --loops 1", "continua"),
    Use("cfg-convert --from text --theories - fields.txt | measure | average", "one theory"),
]
