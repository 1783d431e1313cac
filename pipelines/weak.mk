# Weak coupling: Figs. 1 to 4 and Tables 1 to 3.

SIZE := 20x20
SYMMETRIC_M2 := 0.1
BROKEN_M2 := -0.1
SYMMETRIC_LAMBDAS := 0.02 0.04 0.055 0.07 0.1 0.13 0.19 0.24 0.3 0.35 0.4
BROKEN_LAMBDAS := 0.01 0.03 0.05 0.07 0.1 0.12
# Beyond those the wells of SIZE merge, and only a larger lattice keeps them apart.
WELL_SIZE := 48x48
SHALLOW_LAMBDAS := 0.14 0.17
WELL_LAMBDAS := 0.03 0.07 0.1 0.12 $(SHALLOW_LAMBDAS)
# The couplings of Figs. 1 and 2 and Table 1, of the direct point in Fig. 3, and of the short fit.
TYPICAL_LAMBDA := 0.1
DIRECT_LAMBDA := 0.055
LARGE_LAMBDA := 0.35
SOURCES := 0:0.45:0.025
TWO_SOURCES := 0,0.005
# The paper's CEP II is the one ensemble at 0; the Legendre potential needs a grid.
PHIBARS := $(if $(filter paper,$(STATS)),0,0:1.2:0.15)
OTHER_SIZES := 10x10 32x32 48x48

SYMMETRIC_THEORY := --size $(SIZE) --m2 $(SYMMETRIC_M2)
BROKEN_THEORY := --size $(SIZE) --m2 $(BROKEN_M2)
SYMMETRIC := $(SYMMETRIC_LAMBDAS:%=$(DATA)/symmetric-%.tsv)
CONSTRAINED := $(SYMMETRIC_LAMBDAS:%=$(DATA)/constrained-%.tsv)
BROKEN := $(BROKEN_LAMBDAS:%=$(DATA)/broken-%.tsv)
WELLS := $(WELL_LAMBDAS:%=$(DATA)/well-%.tsv)
BARRIERS := $(OTHER_SIZES:%=$(DATA)/barrier-%.tsv)
HISTOGRAMS := $(DATA)/histogram$(SYMMETRIC_M2).tsv $(DATA)/histogram$(BROKEN_M2).tsv
TYPICAL := $(DATA)/symmetric-$(TYPICAL_LAMBDA).tsv

# The symmetric phase.

# Fig. 1 and the short fit need the paper's sources. Elsewhere half as many do as well, if they crowd towards 0.
FEWER_SOURCES := $(if $(filter paper,$(STATS)),$(SOURCES),0:0.06:0.02,0.09,0.13,0.18,0.25,0.35,0.5)
sources_at = $(if $(filter $1,$(TYPICAL_LAMBDA) $(LARGE_LAMBDA)),$(SOURCES),$(FEWER_SOURCES))
$(SYMMETRIC): $(DATA)/symmetric-%.tsv: $(SETUP)
	$(HMC_GEN) $(SYMMETRIC_THEORY) --lambda $* --source $(call sources_at,$*) -n $(N_SOURCE) --seed 1 | $(MEASURE) | fan-out \
		'=$(AVERAGE) | fan-out average=cat "vsm=$(FIT_EP) --method vsm"' \
		'joint=$(FIT_EP) --method joint' > $@

$(CONSTRAINED): $(DATA)/constrained-%.tsv: $(SETUP)
	$(CONSTRAIN_GEN) $(SYMMETRIC_THEORY) --lambda $* --phibar $(PHIBARS) -n $(N_CONSTRAINED) --seed 2 | $(MEASURE) \
		| $(AVERAGE) | fan-out 'cep2=$(FIT_EP) --method cep2' > $@

$(DATA)/direct.tsv: $(SETUP)
	$(HMC_GEN) $(SYMMETRIC_THEORY) --lambda $(DIRECT_LAMBDA) -n 6800 --seed 4 | $(MEASURE) | fan-out 'direct=$(AVERAGE) --plain' > $@

$(DATA)/two-loops.tsv: $(SETUP)
	(expect-warnings $(LPT2LOOP) $(SYMMETRIC_THEORY) --lambda 0:0.42:0.005 --scheme bare && \
		expect-warnings $(LPT2LOOP) $(SYMMETRIC_THEORY) --lambda 0:0.42:0.005 --scheme renormalised) > $@

$(DATA)/symmetric-curve.tsv: $(TYPICAL) $(SETUP)
	pick analysis=average < $< | $(FIT_EP) --method vsm --curve > $@

$(FIGURES)/fig1a.%: $(TYPICAL) $(DATA)/symmetric-curve.tsv $(SETUP)
	draw fig1a $* $(inputs) > $@

$(FIGURES)/fig3.%: $(SYMMETRIC) $(DATA)/direct.tsv $(DATA)/two-loops.tsv $(SETUP)
	draw fig3 $* $(inputs) > $@

$(TABLES)/table1.tsv: $(TYPICAL) $(PIPELINES)/paper/table1.tsv $(SETUP)
	table-awk table1 $(inputs) > $@

$(TABLES)/table2.tsv: $(SYMMETRIC) $(CONSTRAINED) $(PIPELINES)/paper/table2.tsv $(SETUP)
	table-awk methods-table quantity=lambda_r $(inputs) > $@

$(TABLES)/table3.tsv: $(SYMMETRIC) $(CONSTRAINED) $(PIPELINES)/paper/table3.tsv $(SETUP)
	table-awk methods-table quantity=m_r $(inputs) > $@

# The broken phase.

# Constraints lie about the two-loop minimum: $(call about_well,FROM,TO,STEP).
find_well = phi0=$$(pick lambda=$* < $< | value phi0 /dev/stdin)
about_well = --phibar $$(calculate "$$phi0 + $1"):$$(calculate "$$phi0 + $2"):$3

# Sources only push the field outwards, so the joint fit gets a few constraints on the well's inner side.
# At the largest coupling it warns of the cut, as the report explains.
expect_cut = $(if $(filter $*,$(lastword $(BROKEN_LAMBDAS))),expect-warnings)
$(BROKEN): $(DATA)/broken-%.tsv: $(DATA)/two-loops-broken.tsv $(SETUP)
	$(find_well) && \
	$(HMC_GEN) $(BROKEN_THEORY) --lambda $* --source $(SOURCES) -n $(N_SOURCE_BROKEN) --seed 3 | $(MEASURE) | fan-out \
		'=$(AVERAGE) --phase broken | fan-out average=cat "vsm=$(FIT_EP) --method vsm --phase broken" "curve=$(FIT_EP) --method vsm --phase broken --curve"' \
		"joint=(cat && $(CONSTRAIN_GEN) $(BROKEN_THEORY) --lambda $* $(call about_well,-1.3,-0.35,0.15) -n $(N_INNER_SIDE) --seed 3 | $(MEASURE)) \
			| $(expect_cut) $(FIT_EP) --method joint --phase broken" > $@

# Further towards the barrier droplets form, and constraints there would tell nothing of the well.
$(WELLS): $(DATA)/well-%.tsv: $(DATA)/two-loops-broken.tsv $(SETUP)
	$(find_well) && \
	$(CONSTRAIN_GEN) --size $(WELL_SIZE) --m2 $(BROKEN_M2) --lambda $* -n $(if $(filter $*,$(SHALLOW_LAMBDAS)),$(N_SHALLOW_WELL),$(N_WELL)) --seed 15 \
		$(call about_well,-0.45,0.5,0.1) | $(MEASURE) | fan-out 'well=$(FIT_EP) --method joint --phase broken' > $@

$(DATA)/two-loops-broken.tsv: $(SETUP)
	expect-warnings $(LPT2LOOP) --size $(WELL_SIZE) --m2 $(BROKEN_M2) --lambda 0.002:0.18:0.002 > $@

$(DATA)/barrier-$(SIZE).tsv: $(SETUP)
	$(CONSTRAIN_GEN) $(BROKEN_THEORY) --lambda $(TYPICAL_LAMBDA) --phibar 0:2.8:0.1 -n $(N_CONSTRAINED) --seed 5 | $(MEASURE) \
		| $(AVERAGE) | fan-out average=cat 'curve=$(FIT_EP) --method cep2 --phase broken --curve' > $@

# On the larger lattices domain walls form, and move slowly. On the largest, the slope changes abruptly where
# a droplet appears and where it turns into a slab, so that one gets a finer list, of shorter runs.
BARRIER_LIST_48x48 := 0:1.68:0.08,1.8:2.6:0.2
BARRIER_N_48x48 := $$(($(N_CONSTRAINED) / 2))
$(BARRIERS): $(DATA)/barrier-%.tsv: $(SETUP)
	$(CONSTRAIN_GEN) --size $* --m2 $(BROKEN_M2) --lambda $(TYPICAL_LAMBDA) --phibar $(or $(BARRIER_LIST_$*),0:2.6:0.2) -n $(or $(BARRIER_N_$*),$(N_CONSTRAINED)) --seed 5 \
		| $(MEASURE) | $(AVERAGE) > $@

$(FIGURES)/fig1b.%: $(DATA)/broken-$(TYPICAL_LAMBDA).tsv $(SETUP)
	draw fig1b $* $(inputs) > $@

$(FIGURES)/fig2.%: $(DATA)/barrier-$(SIZE).tsv $(SETUP)
	draw fig2 $* $(inputs) > $@

$(FIGURES)/fig4.%: $(BROKEN) $(WELLS) $(DATA)/two-loops-broken.tsv $(SETUP)
	draw fig4 $* $(inputs) > $@

$(FIGURES)/convexity.%: $(sort $(BARRIERS) $(DATA)/barrier-$(SIZE).tsv) $(SETUP)
	draw convexity $* $(inputs) > $@

# The paper's side remarks.

$(HISTOGRAMS): $(DATA)/histogram%.tsv: $(SETUP)
	$(HMC_GEN) --size $(SIZE) --m2 $* --lambda $(TYPICAL_LAMBDA) --source $(TWO_SOURCES) -n $(N_HISTOGRAM) --seed 6 | $(MEASURE) \
		| $(HISTOGRAM) | fan-out 'cep1=$(FIT_EP) --method cep1' > $@

$(DATA)/plain.tsv: $(SETUP)
	$(HMC_GEN) $(SYMMETRIC_THEORY) --lambda $(TYPICAL_LAMBDA) -n $(N_SOURCE) --seed 1 | $(MEASURE) | fan-out 'plain=$(AVERAGE) --plain' > $@

$(DATA)/unanchored.tsv: $(TYPICAL) $(SETUP)
	pick analysis=average < $< | fan-out 'unanchored=$(FIT_EP) --method vsm --no-anchor' > $@

$(DATA)/two-terms.tsv: $(DATA)/symmetric-$(LARGE_LAMBDA).tsv $(SETUP)
	pick analysis=average < $< | fan-out 'two-terms=expect-warnings $(FIT_EP) --method vsm --no-anchor --terms 2' > $@

WEAK_RESULTS := $(SYMMETRIC) $(CONSTRAINED) $(BROKEN) $(sort $(BARRIERS) $(DATA)/barrier-$(SIZE).tsv) $(HISTOGRAMS) \
	$(addprefix $(DATA)/,direct.tsv plain.tsv unanchored.tsv two-terms.tsv two-loops.tsv)
