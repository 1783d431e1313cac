# The interface tension. The barrier on a lattice of extent N tends to that of two flat interfaces,
# 2 tension N^(d-1), so measure it on several lattices and extrapolate.

M2 ?= -1.5
EXTENTS ?=

TENSION := $(DATA)/tension$(DIMENSIONS)_$(M2)_$(LAMBDA)
TENSION_RANKS := $(or $(EXTENTS),$(if $(filter 2,$(DIMENSIONS)),1 2 3 4 5 6,1 2 3 4 5))
TENSION_RUNS := $(TENSION_RANKS:%=$(TENSION)/barrier-%.tsv)

# The lattices go by the correlation length, which a short run finds.
$(TENSION)/pilot.tsv: $(SETUP)
	$(if $(EXTENTS),echo,$(CLUSTER_GEN) --size $(call cube,$(if $(filter 2,$(DIMENSIONS)),64,16)) --m2 $(M2) --lambda $(LAMBDA) -n 4000 --seed 16 \
		| $(MEASURE) | $(AVERAGE) 2>/dev/null) > $@

$(TENSION_RUNS:.tsv=-plan.tsv): $(TENSION)/barrier-%-plan.tsv: $(TENSION)/pilot.tsv $(SETUP)
	table-awk tension-plan dimensions=$(DIMENSIONS) $(if $(EXTENTS),extent,rank)=$* sites=$(TENSION_SITES) $< > $@

$(TENSION_RUNS): %.tsv: %-plan.tsv $(SETUP)
	$(CLUSTER_GEN) --multicanonical --size $$(value size $<) --m2 $(M2) --lambda $(LAMBDA) -n $$(value n $<) --every $$(value every $<) --seed 17 \
		| $(MEASURE) | fan-out 'fit=$(FIT_EP) --method joint --phase broken' 'curve=$(FIT_EP) --method joint --phase broken --curve 2>/dev/null' > $@

$(TABLES)/tension.tsv: $(TENSION_RUNS) $(SETUP)
	cat $(inputs) | pick analysis=fit | interface-tension --columns size,tension,tension_err | extrapolate --column tension --known-form --power $$(($(DIMENSIONS) - 1)) \
		| table-awk add-column column=lambda value=$(LAMBDA) - | table-awk add-column column=m2 value=$(M2) - > $@

$(FIGURES)/flattening.%: $(TENSION_RUNS) $(TABLES)/tension.tsv $(SETUP)
	draw flattening $* $(inputs) > $@

ifneq ($(filter tension,$(MAKECMDGOALS)),)
$(if $(filter 2 3,$(DIMENSIONS)),,$(error an interface tension needs DIMENSIONS=2 or 3))
endif

.PHONY: tension
tension: $(FIGURES)/flattening.pdf $(FIGURES)/flattening.png $(TABLES)/tension.tex
	@cat $(TABLES)/tension.tsv
