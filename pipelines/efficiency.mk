# The error of each method for its CPU time. The times differ from run to run, so this makes a
# figure and no table. Every method gets 8 N_COST configurations in all.

COST_WEAK := $(patsubst %,$(DATA)/cost-%.tsv,0.02 0.1 0.35)
COST_STRONG := $(patsubst %,$(DATA)/cost-%.tsv,2 10 100 900)
COSTS := $(COST_WEAK) $(COST_STRONG)

$(COST_WEAK): private theory = $(SYMMETRIC_THEORY) --lambda $*
$(COST_WEAK): private generator = $(HMC_GEN)
$(COST_WEAK): private sources = 0:0.35:0.05
$(COST_WEAK): private phibars = 0:0.875:0.125

$(COST_STRONG): $(DATA)/cost-%.tsv: $(DATA)/mass-%.tsv
$(COST_STRONG): private theory = --size $(SIZE) --m2 $$(value m2 $(inputs)) --lambda $*
$(COST_STRONG): private generator = $(CLUSTER_GEN)
$(COST_STRONG): private sources = 0:0.056:0.008
$(COST_STRONG): private phibars = 0:0.63:0.09

# A method that does not suit a coupling warns, as it should.
$(COSTS): $(DATA)/cost-%.tsv: $(SETUP)
	expect-warnings timed \
		"direct=$(generator) $(theory) -n $$((8 * $(N_COST))) --seed 11 | $(MEASURE) | $(AVERAGE)" \
		"vsm=$(generator) $(theory) --source $(sources) -n $(N_COST) --seed 12 | $(MEASURE) | $(AVERAGE) | $(FIT_EP) --method vsm" \
		"joint=$(generator) $(theory) --source $(sources) -n $(N_COST) --seed 12 | $(MEASURE) | $(FIT_EP) --method joint" \
		"multicanonical=$(generator) $(theory) --multicanonical -n $$((8 * $(N_COST))) --seed 12 | $(MEASURE) | $(FIT_EP) --method joint" \
		"cep1=$(generator) $(theory) --source $(TWO_SOURCES) -n $$((4 * $(N_COST))) --seed 13 | $(MEASURE) | $(HISTOGRAM) | $(FIT_EP) --method cep1" \
		"cep2=$(CONSTRAIN_GEN) $(theory) --phibar $(phibars) -n $(N_COST) --seed 14 | $(MEASURE) | $(AVERAGE) | $(FIT_EP) --method cep2 --phase symmetric" > $@

$(FIGURES)/efficiency.%: $(COSTS) $(SETUP)
	draw efficiency $* $(inputs) > $@
