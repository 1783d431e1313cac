# Two phases that coexist, from multicanonical runs on several lattices. The barrier between them tends to
# that of two flat interfaces, 2 tension N^(d-1). `tension` is for the two wells of the broken phase, and
# `coexistence` for a first-order transition between a central well and two outer ones.

M2 ?= -1.5
SEXTIC ?=
EXTENTS ?=

RANKS := $(or $(EXTENTS),$(if $(filter 2,$(DIMENSIONS)),1 2 3 4 5 6,1 2 3 4 5))
INTERACTION := --lambda $(LAMBDA)$(if $(SEXTIC), --sextic $(SEXTIC))
TENSION := $(DATA)/tension$(DIMENSIONS)_$(M2)_$(LAMBDA)$(SEXTIC:%=_%)
TENSION_RUNS := $(RANKS:%=$(TENSION)/barrier-%.tsv)
COEXISTENCE := $(DATA)/coexistence$(DIMENSIONS)_$(LAMBDA)_$(SEXTIC)
COEXISTENCE_RUNS := $(RANKS:%=$(COEXISTENCE)/barrier-%.tsv)

# The rows of the run that $< plans, at this m2.
multicanonical = $(CLUSTER_GEN) --multicanonical --size $$(value size $<) --m2 $1 $(INTERACTION) -n $$(value n $<) --every $$(value every $<) --seed 17 | $(MEASURE)
# From the rows of fit-ep.
TENSION_LIMIT = interface-tension --columns size,tension,tension_err | extrapolate --column tension --known-form --power $$(($(DIMENSIONS) - 1))
WITH_COUPLINGS = $(if $(SEXTIC),table-awk add-column column=sextic value=$(SEXTIC) - | )table-awk add-column column=lambda value=$(LAMBDA) -

# The lattices go by the correlation length, which a pilot run finds.
PLAN = table-awk tension-plan dimensions=$(DIMENSIONS) $(if $(EXTENTS),extent,rank)=$* ranks=$(words $(RANKS)) is_first=$(if $(filter $*,$(firstword $(RANKS))),1,0) \
	sites=$(TENSION_SITES) $<

$(TENSION)/pilot.tsv: $(SETUP)
	$(if $(EXTENTS),echo,$(CLUSTER_GEN) --size $(call cube,$(if $(filter 2,$(DIMENSIONS)),64,16)) --m2 $(M2) $(INTERACTION) -n 4000 --seed 16 \
		| $(MEASURE) | $(AVERAGE) 2>/dev/null) > $@

$(TENSION_RUNS:.tsv=-plan.tsv): $(TENSION)/barrier-%-plan.tsv: $(TENSION)/pilot.tsv $(SETUP)
	$(PLAN) > $@

$(TENSION_RUNS): %.tsv: %-plan.tsv $(SETUP)
	$(call multicanonical,$(M2)) \
		| fan-out 'fit=$(FIT_EP) --method joint --phase broken' 'curve=$(FIT_EP) --method joint --phase broken --curve 2>/dev/null' > $@

$(TABLES)/tension.tsv: $(TENSION_RUNS) $(SETUP)
	cat $(inputs) | pick analysis=fit | $(TENSION_LIMIT) | $(WITH_COUPLINGS) | table-awk add-column column=m2 value=$(M2) - > $@

$(FIGURES)/flattening.%: $(TENSION_RUNS) $(TABLES)/tension.tsv $(SETUP)
	draw flattening $* $(inputs) > $@

$(COEXISTENCE)/pilot.tsv: $(SETUP)
	follow-coexistence $(DIMENSIONS) $(LAMBDA) $(SEXTIC) '$(CLUSTER_GEN) --multicanonical --size $$size --m2 $$m2 $(INTERACTION) \
		-n 20000 --every 4 --thermalize 4000 $(CHAINS) --seed 16 | $(MEASURE)' > $@

$(COEXISTENCE_RUNS:.tsv=-plan.tsv): $(COEXISTENCE)/barrier-%-plan.tsv: $(COEXISTENCE)/pilot.tsv $(SETUP)
	$(PLAN) > $@

$(COEXISTENCE_RUNS): %.tsv: %-plan.tsv $(COEXISTENCE)/pilot.tsv $(SETUP)
	$(call multicanonical,$$(value m2 $(COEXISTENCE)/pilot.tsv)) \
		| at-coexistence '$(REWEIGHT)' 'fit=$(FIT_EP) --method joint --wells' 'curve=$(FIT_EP) --method joint --phase symmetric --curve --potential constraint 2>/dev/null' > $@

$(COEXISTENCE)/point.tsv: $(COEXISTENCE_RUNS) $(SETUP)
	(for column in m2 phi0 phi2_jump; do cat $(inputs) | pick analysis=balance "size $$column $${column}_err" \
		| extrapolate --column $$column --known-form --form exponential || exit; done && cat $(inputs) | pick analysis=fit | $(TENSION_LIMIT)) \
		| table-awk side-by-side columns=m2,phi0,phi2_jump,tension - | $(WITH_COUPLINGS) | table-awk add-column column=dimensions value=$(DIMENSIONS) - > $@

$(TABLES)/coexistence.tsv: $(COEXISTENCE)/point.tsv $(SETUP)
	cat $< > $@

$(FIGURES)/coexistence.%: $(COEXISTENCE_RUNS) $(TABLES)/coexistence.tsv $(SETUP)
	draw coexistence $* $(inputs) > $@

ifneq ($(filter tension coexistence,$(MAKECMDGOALS)),)
$(if $(filter 2 3,$(DIMENSIONS)),,$(error an interface tension needs DIMENSIONS=2 or 3))
$(if $(and $(filter coexistence,$(MAKECMDGOALS)),$(if $(SEXTIC),,none)),$(error make coexistence needs a negative LAMBDA and a positive SEXTIC, as in LAMBDA=-4 SEXTIC=10))
endif

.PHONY: tension coexistence
tension: $(FIGURES)/flattening.pdf $(FIGURES)/flattening.png $(TABLES)/tension.tex
	@cat $(TABLES)/tension.tsv

coexistence: $(FIGURES)/coexistence.pdf $(FIGURES)/coexistence.png $(TABLES)/coexistence.tex
	@cat $(DATA)/coexistence*/point.tsv | awk '!seen[$$0]++' >$(TABLES)/coexistence-line.tsv
	@cat $(TABLES)/coexistence.tsv
