# The critical m2 or kappa, in two or three dimensions. On each lattice, find where xi/N has its
# universal critical value, and extrapolate that mass in N.

LAMBDA ?= 6
DIMENSIONS ?= 2
CONVENTION ?= standard
COMPONENTS ?= 1

# At weak coupling a lattice looks critical only once it is longer than the coupling's own length,
# lambda^(-1/(4-d)). So there the extents grow, to the next that multigrid can divide well.
STANDARD_LAMBDA := ($(LAMBDA) * $(if $(filter standard,$(CONVENTION)),1,$(if $(filter kappa,$(CONVENTION)),24 * $(DIMENSIONS) ^ 2,6)))
grown = $(shell $(PIPELINES)/bin/smooth-extents '$(GROWTH)' $(call by_stats,$1,$2,$3,$4) 2>/dev/null)

# The universal numbers are from Salas and Sokal (cond-mat/9904038), and Hasenbusch (arXiv:1004.4486, 1910.05916,
# 2005.04448 and 2112.03783). In three dimensions there is one for each number of components.
of_components = $(word $(if $(filter 1 2 3 4,$(COMPONENTS)),$(COMPONENTS),1),$1)
ifeq ($(DIMENSIONS),3)
CRITICAL_RATIO := $(call of_components,0.6431 0.59238 0.56404 0.54730)
CRITICAL_BINDER := $(call of_components,0.46547 0.58568 0.62024 0.63533)
NU := $(call of_components,0.63002 0.67169 0.71164 0.74817)
BETA_OVER_NU := $(call of_components,0.51814 0.51905 0.51892 0.51812)
GROWTH := 8 / $(STANDARD_LAMBDA)
SMALL_EXTENTS := $(call grown,4 6 8,6 8 10 12,6 8 10 12,6 8 10 12)
LARGE_EXTENTS := $(call grown,12,16 20 28,16 20 28,16 20 28 40)
# Corrections fall as about N^-0.8, unless the coupling is tuned against that, and then as N^-2.
SHIFT_POWERS := $(call of_components,2.3:3.6 2.2:3.5 2.1:3.4 2:3.3)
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
SEVERAL := $(filter-out 1,$(COMPONENTS))
CRITICAL_THEORY := --lambda $(LAMBDA)$(SEVERAL:%= --components %)
CRITICAL := $(DATA)/critical$(filter 3,$(DIMENSIONS))$(filter-out standard,$(CONVENTION))-$(LAMBDA)$(SEVERAL:%=-O%)
SMALL_SCANS := $(SMALL_EXTENTS:%=$(CRITICAL)/scan-%.tsv)
SCANS := $(SMALL_SCANS) $(LARGE_EXTENTS:%=$(CRITICAL)/scan-%.tsv)
SHAPES := $(patsubst %,$(CRITICAL)/shape-%.tsv,$(wordlist 2,5,$(SMALL_EXTENTS) $(LARGE_EXTENTS)))
CROSSINGS = find-crossing --against $(MASS) --ratio $(CRITICAL_RATIO) $(inputs)

# Small lattices are searched, and predict where to run the large ones.
$(SMALL_EXTENTS:%=$(CRITICAL)/mass-%.tsv): $(CRITICAL)/mass-%.tsv: $(SETUP)
	$(TUNE_MASS) --size $(call cube,$*)$(IN_CONVENTION) $(CRITICAL_THEORY) --xi $$(calculate '$(CRITICAL_RATIO) * $*') --tolerance 0.06 --seed 200 \
		--generator '$(CLUSTER_GEN)' | table-awk window mass=$(MASS) ratio=$(CRITICAL_RATIO) - > $@

$(LARGE_EXTENTS:%=$(CRITICAL)/mass-%.tsv): $(CRITICAL)/mass-%.tsv: $(SMALL_SCANS) $(SETUP)
	$(CROSSINGS) --predict $* --nu $(NU) | table-awk predicted-window mass=$(MASS) - > $@

# A given CPU time fixes the mass about equally well on every lattice, so all get the same number of
# site updates, as far as memory for the rows allows. Over a scan, xi changes by 15% either way.
$(SCANS): $(CRITICAL)/scan-%.tsv: $(CRITICAL)/mass-%.tsv $(SETUP)
	follow-crossing $< $(MASS) $(CRITICAL_RATIO) "$(CLUSTER_GEN) --size $(call cube,$*)$(IN_CONVENTION) --$(MASS) \$$mass $(CRITICAL_THEORY) \
		-n $$(calculate 'int(max(2000, min($(CRITICAL_SITES) / $* ^ $(DIMENSIONS), 1e6)))') $(CHAINS) --seed 15 | $(MEASURE) \
		| $(REWEIGHT)$(IN_CONVENTION) --$(MASS) \$$scan$(if $(IN_CONVENTION), | convert-table$(IN_CONVENTION))" > $@

$(CRITICAL)/crossings.tsv: $(SCANS) $(SETUP)
	$(CROSSINGS) > $@

$(CRITICAL)/point.tsv: $(CRITICAL)/crossings.tsv $(SETUP)
	(pick '' 'size binder binder_err' < $< | extrapolate --column binder --known-form --power $(BINDER_POWERS) && \
		pick '' 'size $(MASS) $(MASS)_err' < $< | extrapolate --column $(MASS) --known-form --power $(SHIFT_POWERS)) \
		| table-awk critical dimensions=$(DIMENSIONS) convention=$(CONVENTION) lambda=$(LAMBDA) components=$(COMPONENTS) universal=$(CRITICAL_BINDER) - > $@

# At the crossings, phi2 approaches its critical value as N^(1/nu - d). At weak coupling the correction to that,
# of relative order N^-0.79, is far from small.
$(TABLES)/critical-phi2.tsv: $(SCANS) $(SETUP)
	cat $(inputs) | pick '' 'size phi2 xi xi_err' | find-crossing --against phi2 --ratio $(CRITICAL_RATIO) \
		| extrapolate --column phi2 --known-form --power $$(calculate '$(DIMENSIONS) - 1 / $(NU)') \
			--add $$(calculate '$(DIMENSIONS) - 1 / $(NU) + 0.79') > $@

$(TABLES)/critical.tsv: $(CRITICAL)/point.tsv $(SETUP)
	cat $< > $@

$(SHAPES): $(CRITICAL)/shape-%.tsv: $(TABLES)/critical.tsv $(SETUP)
	$(CLUSTER_GEN) --size $(call cube,$*)$(IN_CONVENTION) --$(MASS) $$(value $(MASS) $<) $(CRITICAL_THEORY) -n $(N_SHAPE) $(CHAINS) --seed 18 \
		| $(MEASURE) | $(HISTOGRAM) --bins 40 | table-awk collapse power=$(BETA_OVER_NU) components=$(COMPONENTS) - > $@

$(FIGURES)/crossing.%: $(SCANS) $(TABLES)/critical.tsv $(SETUP)
	MASS=$(MASS) RATIO=$(CRITICAL_RATIO) draw crossing $* $(inputs) > $@

$(FIGURES)/collapse.%: $(SHAPES) $(SETUP)
	draw collapse $* $(inputs) > $@

ifneq ($(filter critical crossing continuum-critical,$(MAKECMDGOALS)),)
$(if $(filter 4,$(DIMENSIONS)),$(error in four dimensions xi/N has no critical value to aim at; use the series: \
	sc-expand --dimensions 4 --xi inf$(IN_CONVENTION) $(CRITICAL_THEORY)))
$(if $(filter 2 3,$(DIMENSIONS)),,$(error a critical point needs DIMENSIONS=2 or 3))
$(if $(and $(SEVERAL),$(filter 2,$(DIMENSIONS))),$(error in two dimensions a field with several components never orders, \
	so there is no critical point to find: two components have a Kosterlitz-Thouless transition, and more have none))
$(if $(filter 1 2 3 4,$(COMPONENTS)),,$(error COMPONENTS must be 1 to 4, for which the critical xi/N is known; use the series: \
	sc-expand --dimensions 3 --xi inf$(IN_CONVENTION) $(CRITICAL_THEORY)))
$(if $(filter standard quarter kappa flow,$(CONVENTION)),,$(error CONVENTION must be standard, quarter, kappa or flow))
endif

.PHONY: critical crossing
crossing: $(FIGURES)/crossing.pdf $(FIGURES)/crossing.png
critical: crossing $(FIGURES)/collapse.pdf $(FIGURES)/collapse.png $(TABLES)/critical.tex
	@cat $(DATA)/critical*/point.tsv | awk '!seen[$$0]++' >$(TABLES)/critical-line.tsv
	@cat $(TABLES)/critical.tsv
