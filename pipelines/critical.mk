# The critical m2 or kappa, in two or three dimensions. On each lattice, find where xi/N has its
# universal critical value, and extrapolate that mass in N.

LAMBDA ?= 6
DIMENSIONS ?= 2
CONVENTION ?= standard

# At weak coupling a lattice looks critical only once it is longer than the coupling's own length,
# lambda^(-1/(4-d)). So there the extents grow, to the next that multigrid can divide well.
STANDARD_LAMBDA := ($(LAMBDA) * $(if $(filter standard,$(CONVENTION)),1,$(if $(filter kappa,$(CONVENTION)),24 * $(DIMENSIONS) ^ 2,6)))
grown = $(shell $(PIPELINES)/bin/smooth-extents '$(GROWTH)' $(call by_stats,$1,$2,$3,$4) 2>/dev/null)

# The universal numbers are from Salas and Sokal (cond-mat/9904038), and Hasenbusch (arXiv:1004.4486).
ifeq ($(DIMENSIONS),3)
CRITICAL_RATIO := 0.6431
CRITICAL_BINDER := 0.46547
NU := 0.63002
BETA_OVER_NU := 0.51814
GROWTH := 8 / $(STANDARD_LAMBDA)
SMALL_EXTENTS := $(call grown,4 6 8,6 8 10 12,6 8 10 12,6 8 10 12)
LARGE_EXTENTS := $(call grown,12,16 20 28,16 20 28,16 20 28 40)
# Corrections fall as N^-0.83, unless the coupling is tuned against that, and then as N^-2.
SHIFT_POWERS := 2.3:3.6
BINDER_POWERS := 0.7:2
else
CRITICAL_RATIO := 0.90505
CRITICAL_BINDER := 0.61069
NU := 1
BETA_OVER_NU := 0.125
GROWTH := sqrt(3 / $(STANDARD_LAMBDA))
SMALL_EXTENTS := $(call grown,12 16 24,16 24 32 48,16 24 32 48,16 24 32 48)
LARGE_EXTENTS := $(call grown,32,64 96 128,64 96 128,64 96 128 192)
# Corrections of several powers, and logarithms, mix at these sizes.
SHIFT_POWERS := 1.5:3.5
BINDER_POWERS := 1:2.5
endif

cube = $1x$1$(if $(filter 3,$(DIMENSIONS)),x$1)
MASS := $(if $(filter kappa,$(CONVENTION)),kappa,m2)
# The standard convention is not named, since a stand-in generator may know no other.
IN_CONVENTION := $(if $(filter-out standard,$(CONVENTION)), --convention $(CONVENTION))
CRITICAL := $(DATA)/critical$(filter 3,$(DIMENSIONS))$(filter-out standard,$(CONVENTION))-$(LAMBDA)
SMALL_SCANS := $(SMALL_EXTENTS:%=$(CRITICAL)/scan-%.tsv)
SCANS := $(SMALL_SCANS) $(LARGE_EXTENTS:%=$(CRITICAL)/scan-%.tsv)
SHAPES := $(patsubst %,$(CRITICAL)/shape-%.tsv,$(wordlist 2,5,$(SMALL_EXTENTS) $(LARGE_EXTENTS)))
CROSSINGS = find-crossing --against $(MASS) --ratio $(CRITICAL_RATIO) $(inputs)

# Small lattices are searched, and predict where to run the large ones.
$(SMALL_EXTENTS:%=$(CRITICAL)/mass-%.tsv): $(CRITICAL)/mass-%.tsv: $(SETUP)
	$(TUNE_MASS) --size $(call cube,$*)$(IN_CONVENTION) --lambda $(LAMBDA) --xi $$(calculate '$(CRITICAL_RATIO) * $*') --tolerance 0.06 --seed 200 \
		--generator '$(CLUSTER_GEN)' | table-awk window mass=$(MASS) ratio=$(CRITICAL_RATIO) - > $@

$(LARGE_EXTENTS:%=$(CRITICAL)/mass-%.tsv): $(CRITICAL)/mass-%.tsv: $(SMALL_SCANS) $(SETUP)
	$(CROSSINGS) --predict $* --nu $(NU) | table-awk predicted-window mass=$(MASS) - > $@

# A given CPU time fixes the mass about equally well on every lattice, so all get the same number of
# site updates, as far as memory for the rows allows. Over a scan, xi changes by 15% either way.
$(SCANS): $(CRITICAL)/scan-%.tsv: $(CRITICAL)/mass-%.tsv $(SETUP)
	follow-crossing $< $(MASS) $(CRITICAL_RATIO) "$(CLUSTER_GEN) --size $(call cube,$*)$(IN_CONVENTION) --$(MASS) \$$mass --lambda $(LAMBDA) \
		-n $$(calculate 'int(max(2000, min($(CRITICAL_SITES) / $* ^ $(DIMENSIONS), 1e6)))') $(CHAINS) --seed 15 | $(MEASURE) \
		| $(REWEIGHT)$(IN_CONVENTION) --$(MASS) \$$scan$(if $(IN_CONVENTION), | convert-table$(IN_CONVENTION))" > $@

$(CRITICAL)/crossings.tsv: $(SCANS) $(SETUP)
	$(CROSSINGS) > $@

$(CRITICAL)/point.tsv: $(CRITICAL)/crossings.tsv $(SETUP)
	(pick '' 'size binder binder_err' < $< | extrapolate --column binder --known-form --power $(BINDER_POWERS) && \
		pick '' 'size $(MASS) $(MASS)_err' < $< | extrapolate --column $(MASS) --known-form --power $(SHIFT_POWERS)) \
		| table-awk critical dimensions=$(DIMENSIONS) convention=$(CONVENTION) lambda=$(LAMBDA) universal=$(CRITICAL_BINDER) - > $@

$(TABLES)/critical.tsv: $(CRITICAL)/point.tsv $(SETUP)
	cat $< > $@

$(SHAPES): $(CRITICAL)/shape-%.tsv: $(TABLES)/critical.tsv $(SETUP)
	$(CLUSTER_GEN) --size $(call cube,$*)$(IN_CONVENTION) --$(MASS) $$(value $(MASS) $<) --lambda $(LAMBDA) -n $(N_SHAPE) $(CHAINS) --seed 18 \
		| $(MEASURE) | $(HISTOGRAM) --bins 40 | table-awk collapse power=$(BETA_OVER_NU) - > $@

$(FIGURES)/crossing.%: $(SCANS) $(TABLES)/critical.tsv $(SETUP)
	MASS=$(MASS) RATIO=$(CRITICAL_RATIO) draw crossing $* $(inputs) > $@

$(FIGURES)/collapse.%: $(SHAPES) $(SETUP)
	draw collapse $* $(inputs) > $@

ifneq ($(filter critical crossing continuum-critical,$(MAKECMDGOALS)),)
$(if $(filter 4,$(DIMENSIONS)),$(error in four dimensions xi/N has no critical value to aim at; use the series: \
	sc-expand --dimensions 4 --xi inf$(IN_CONVENTION) --lambda $(LAMBDA)))
$(if $(filter 2 3,$(DIMENSIONS)),,$(error a critical point needs DIMENSIONS=2 or 3))
$(if $(filter standard quarter kappa flow,$(CONVENTION)),,$(error CONVENTION must be standard, quarter, kappa or flow))
endif

.PHONY: critical crossing
crossing: $(FIGURES)/crossing.pdf $(FIGURES)/crossing.png
critical: crossing $(FIGURES)/collapse.pdf $(FIGURES)/collapse.png $(TABLES)/critical.tex
	@cat $(DATA)/critical*/point.tsv | awk '!seen[$$0]++' >$(TABLES)/critical-line.tsv
	@cat $(TABLES)/critical.tsv
