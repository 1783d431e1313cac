# The critical m2 in two dimensions. On each lattice, find where xi/N has its universal critical
# value (Salas and Sokal), and extrapolate that m2 in N.

LAMBDA ?= 6
CRITICAL_RATIO := 0.90505
SMALL_EXTENTS := $(call by_stats,12 16 24,16 24 32 48,16 24 32 48,16 24 32 48)
LARGE_EXTENTS := $(call by_stats,32,64 96 128,64 96 128,64 96 128 192)
# Corrections of several powers, from 2 to 3, and logarithms mix at these sizes.
SHIFT_POWERS := 1.5:3.5

CRITICAL := $(DATA)/critical-$(LAMBDA)
SMALL_SCANS := $(SMALL_EXTENTS:%=$(CRITICAL)/scan-%.tsv)
SCANS := $(SMALL_SCANS) $(LARGE_EXTENTS:%=$(CRITICAL)/scan-%.tsv)

# Small lattices are searched, and predict where to run the large ones.
$(SMALL_EXTENTS:%=$(CRITICAL)/mass-%.tsv): $(CRITICAL)/mass-%.tsv: $(SETUP)
	$(TUNE_MASS) --size $*x$* --lambda $(LAMBDA) --xi $$(calculate '$(CRITICAL_RATIO) * $*') --tolerance 0.06 --seed 200 \
		--generator '$(CLUSTER_GEN)' | table-awk window ratio=$(CRITICAL_RATIO) - > $@

$(LARGE_EXTENTS:%=$(CRITICAL)/mass-%.tsv): $(CRITICAL)/mass-%.tsv: $(SMALL_SCANS) $(SETUP)
	table-awk crossings ratio=$(CRITICAL_RATIO) $(inputs) | table-awk predict extent=$* - > $@

# A given CPU time fixes m2 about equally well on every lattice, so all get the same number of site
# updates, as far as memory for the rows allows. Over a scan, xi changes by 15% either way.
$(SCANS): $(CRITICAL)/scan-%.tsv: $(CRITICAL)/mass-%.tsv $(SETUP)
	$(CLUSTER_GEN) --size $*x$* --m2 $$(value m2 $<) --lambda $(LAMBDA) -n $$(calculate 'int(min($(CRITICAL_SITES) / $* ^ 2, 1e6))') \
		--seed 15 | $(MEASURE) | $(REWEIGHT) --m2 $$(value scan $<) > $@

$(TABLES)/critical.tsv: $(SCANS) $(SETUP)
	table-awk crossings ratio=$(CRITICAL_RATIO) $(inputs) | extrapolate --column m2 --power $(SHIFT_POWERS) \
		| table-awk add-column column=lambda value=$(LAMBDA) - > $@

$(FIGURES)/crossing.%: $(SCANS) $(TABLES)/critical.tsv $(SETUP)
	draw crossing $* $(inputs) > $@

.PHONY: critical crossing
crossing: $(FIGURES)/crossing.pdf $(FIGURES)/crossing.png
critical: crossing $(TABLES)/critical.tex
	@cat $(TABLES)/critical.tsv
