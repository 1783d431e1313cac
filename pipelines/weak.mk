# Weak coupling: Figs. 1 to 4 and Tables 1 to 3.

SOURCES := 0:0.45:0.025
SYMMETRIC_LAMBDAS := 0.02 0.04 0.055 0.07 0.1 0.13 0.19 0.24 0.3 0.35 0.4
BROKEN_LAMBDAS := 0.01 0.03 0.05 0.07 0.1 0.12 0.14 0.17
# The paper's CEP II is the one ensemble at 0; the Legendre potential needs a grid.
PHIBARS := $(call by_stats,0:1.2:0.15,0,0:1.2:0.15,0:1.2:0.15)

# Larger couplings need more terms in the fit, and so longer runs, to halve the errors of Table 2.
# There a narrower range of sources helps too.
is_near = $(filter 0.19 0.24 0.35,$1)
sources = $(if $(call is_near,$1),$(NEAR_SOURCES),$(SOURCES))
NEAR_SOURCES := $(call by_stats,$(SOURCES),$(SOURCES),0:0.24:0.04,0:0.24:0.04)
source_configs = $(if $(call is_near,$1),$(N_SOURCE_NEAR),$(if $(filter 0.1 0.13,$1),$(N_SOURCE_LONG),$(N_SOURCE)))

vsm = 'average=$(average) $1' 'vsm=$(average) $1 | $(FIT_EP) --method vsm $1' 'joint=$(FIT_EP) --method joint $1'
remarks.0.1 = 'plain=$(AVERAGE) --plain' 'unanchored=$(average) | $(FIT_EP) --method vsm --no-anchor'

$(foreach lambda,$(SYMMETRIC_LAMBDAS), \
	$(call job,$(DATA)/symmetric-$(lambda).tsv,, \
		$(hmc_gen) --m2 0.1 --lambda $(lambda) --source $(call sources,$(lambda)) -n $(call source_configs,$(lambda)) --seed 1 | $(MEASURE) \
		| fan-out $(call vsm,) $(remarks.$(lambda))) \
	$(call job,$(DATA)/constrained-$(lambda).tsv,, \
		$(constrain_gen) --m2 0.1 --lambda $(lambda) --phibar $(PHIBARS) -n $(N_CONSTRAINED) --seed 2 | $(MEASURE) \
		| fan-out 'cep2=$(average) | $(FIT_EP) --method cep2'))
$(foreach lambda,$(BROKEN_LAMBDAS), \
	$(call job,$(DATA)/broken-$(lambda).tsv,, \
		$(hmc_gen) --m2 -0.1 --lambda $(lambda) --source $(SOURCES) -n $(N_SOURCE_BROKEN) --seed 3 | $(MEASURE) \
		| fan-out $(call vsm,--phase broken) 'curve=$(average) --phase broken | $(FIT_EP) --method vsm --phase broken --curve'))
SYMMETRIC := $(SYMMETRIC_LAMBDAS:%=$(DATA)/symmetric-%.tsv)
CONSTRAINED := $(SYMMETRIC_LAMBDAS:%=$(DATA)/constrained-%.tsv)
BROKEN := $(BROKEN_LAMBDAS:%=$(DATA)/broken-%.tsv)

$(call step,$(DATA)/symmetric-curve.tsv,$(DATA)/symmetric-0.1.tsv, \
	pick analysis=average < $(DATA)/symmetric-0.1.tsv | $(FIT_EP) --method vsm --curve)
$(call job,$(DATA)/direct.tsv,, \
	$(hmc_gen) --m2 0.1 --lambda 0.055 -n 6800 --seed 4 | $(MEASURE) | fan-out 'direct=$(AVERAGE) --plain')

$(call job,$(DATA)/two-terms.tsv,, \
	$(hmc_gen) --m2 0.1 --lambda 0.35 --source $(SOURCES) -n $(N_SOURCE) --seed 16 | $(MEASURE) | $(average) \
	| fan-out 'two-terms=$(FIT_EP) --method vsm --no-anchor --terms 2 2>/dev/null')

# The loop expansions are drawn beyond where they are good, so their warnings are expected.
$(call step,$(DATA)/two-loops.tsv,, \
	for scheme in bare renormalised; do $(LPT2LOOP) --m2 0.1 --lambda 0:0.42:0.005 --scheme $$scheme 2>/dev/null || exit; done)
$(call step,$(DATA)/two-loops-broken.tsv,,$(LPT2LOOP) --m2 -0.1 --lambda 0.002:0.18:0.002 2>/dev/null)

# Across the barrier. On the larger lattices domain walls form, and move slowly.
$(call job,$(DATA)/barrier-20x20.tsv,, \
	$(constrain_gen) --m2 -0.1 --lambda 0.1 --phibar 0:2.8:0.1 -n $(N_CONSTRAINED) --seed 5 | $(MEASURE) \
	| $(average) | fan-out average=cat 'curve=$(FIT_EP) --method cep2 --phase broken --curve')
$(foreach size,10x10 32x32 48x48, \
	$(call job,$(DATA)/barrier-$(size).tsv,, \
		$(slow_constrain_gen) --size $(size) --m2 -0.1 --lambda 0.1 --phibar 0:2.6:0.2 -n $(N_CONSTRAINED) --seed 5 \
		| $(MEASURE) | $(average)))
BARRIERS := $(patsubst %,$(DATA)/barrier-%.tsv,10x10 20x20 32x32 48x48)

TWO_SOURCES := 0,0.005
$(foreach m2,0.1 -0.1, \
	$(call job,$(DATA)/histogram$(m2).tsv,, \
		$(hmc_gen) --m2 $(m2) --lambda 0.1 --source $(TWO_SOURCES) -n $(N_HISTOGRAM) --seed 6 | $(MEASURE) \
		| $(HISTOGRAM) | fan-out 'cep1=$(FIT_EP) --method cep1'))
WEAK := $(SYMMETRIC) $(CONSTRAINED) $(BROKEN) $(BARRIERS) \
	$(addprefix $(DATA)/,direct.tsv two-terms.tsv two-loops.tsv histogram0.1.tsv histogram-0.1.tsv)

$(call figure,fig1a,$(DATA)/symmetric-0.1.tsv $(DATA)/symmetric-curve.tsv)
$(call figure,fig1b,$(DATA)/broken-0.1.tsv)
$(call figure,fig2,$(DATA)/barrier-20x20.tsv)
$(call figure,fig3,$(SYMMETRIC) $(DATA)/direct.tsv $(DATA)/two-loops.tsv)
$(call figure,fig4,$(BROKEN) $(DATA)/two-loops-broken.tsv)
$(call figure,convexity,$(BARRIERS))

from_paper = $(call table,$1,$2 $(PIPELINES)/paper/$1.tsv,table-awk $3 $2 $(PIPELINES)/paper/$1.tsv)
$(call from_paper,table1,$(DATA)/symmetric-0.1.tsv,table1)
$(call from_paper,table2,$(SYMMETRIC) $(CONSTRAINED),methods-table quantity=lambda_r)
$(call from_paper,table3,$(SYMMETRIC) $(CONSTRAINED),methods-table quantity=m_r)
