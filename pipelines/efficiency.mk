# The error of each method for its CPU time. The times differ from run to run, so this makes a
# figure and no table.

COST_WEAK := 0.02 0.1 0.35
COST_STRONG := 2 10 100 900
$(call tune,2)

# Every method gets N_COST configurations in all.
cost_share = $(shell echo $$(($(N_COST) / $1)))
N_COST_HALF := $(call cost_share,2)
N_COST_EIGHTH := $(call cost_share,8)

# $(call costs,GENERATOR,THEORY,SOURCES,PHIBARS,CONSTRAINED_GENERATOR).
costs = { \
	timed direct "$1 $2 -n $(N_COST) --seed 11 | $(MEASURE) | $(average)" && \
	timed vsm "$1 $2 --source $3 -n $(N_COST_EIGHTH) --seed 12 | $(MEASURE) | $(average) | $(FIT_EP) --method vsm" && \
	timed joint "$1 $2 --source $3 -n $(N_COST_EIGHTH) --seed 12 | $(MEASURE) | $(FIT_EP) --method joint" && \
	timed cep1 "$1 $2 --source $(TWO_SOURCES) -n $(N_COST_HALF) --seed 13 | $(MEASURE) | $(HISTOGRAM) | $(FIT_EP) --method cep1" && \
	timed cep2 "$5 $2 --phibar $4 -n $(N_COST_EIGHTH) --seed 14 | $(MEASURE) | $(average) \
		| $(FIT_EP) --method cep2 --phase symmetric"; }

$(foreach lambda,$(COST_WEAK),$(call job,$(DATA)/cost-$(lambda).tsv,, \
	$(call costs,$(hmc_gen),--m2 0.1 --lambda $(lambda),0:0.35:0.05,0:0.875:0.125,$(constrain_gen))))
$(foreach lambda,$(COST_STRONG),$(call job,$(DATA)/cost-$(lambda).tsv,$(call mass,$(lambda)), \
	$(call costs,$(cluster_gen),$(call tuned,$(lambda)),0:0.056:0.008,0:0.63:0.09,$(slow_constrain_gen))))
COSTS := $(patsubst %,$(DATA)/cost-%.tsv,$(COST_WEAK) $(COST_STRONG))

$(call figure,efficiency,$(COSTS))
