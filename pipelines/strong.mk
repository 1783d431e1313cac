# Strong coupling at xi = 3.6: Figs. 5 and 6.

STRONG_LAMBDAS := 10 25 50 100 250 900
SERIES_LAMBDAS := 6 10 16 25 50 100 250 900 1e5

# The options of the theory that was tuned for a lambda.
mass = $(DATA)/mass-$1.tsv
tuned = --m2 $$(value m2 $(call mass,$1)) --lambda $1
tune = $(call job,$(call mass,$1),, \
	$(TUNE_MASS) --lambda $1 --xi 3.6 --tolerance $(XI_TOLERANCE) --seed 100 --generator '$(cluster_gen)')

remarks.100 = 'unanchored=$(average) | $(FIT_EP) --method vsm --no-anchor'

$(foreach lambda,$(STRONG_LAMBDAS),$(call tune,$(lambda)) \
	$(call job,$(DATA)/strong-$(lambda).tsv,$(call mass,$(lambda)), \
		{ $(cluster_gen) $(call tuned,$(lambda)) --source $(TWO_SOURCES) -n $(N_HISTOGRAM) --seed 7 && \
		  $(cluster_gen) $(call tuned,$(lambda)) --source 0.01:0.05:0.01 -n $(N_SOURCE_STRONG) --seed 7; } | $(MEASURE) \
		| fan-out $(call vsm,--phase symmetric) $(remarks.$(lambda)) \
		  'cep1=$(HISTOGRAM) | pick "source<0.01" | $(FIT_EP) --method cep1') \
	$(call job,$(DATA)/large-$(lambda).tsv,$(call mass,$(lambda)), \
		$(cluster_gen) --size 32x32 $(call tuned,$(lambda)) --source 0:0.021:0.003 -n $(N_SOURCE_STRONG) --seed 8 | $(MEASURE) \
		| fan-out 'joint=$(FIT_EP) --method joint') \
	$(call job,$(DATA)/strong-constrained-$(lambda).tsv,$(call mass,$(lambda)), \
		$(slow_constrain_gen) $(call tuned,$(lambda)) --phibar 0:0.6:0.075 -n $(N_SOURCE_STRONG) --seed 9 | $(MEASURE) \
		| $(average) | fan-out 'cep2=$(FIT_EP) --method cep2 --phase symmetric'))
STRONG := $(foreach kind,strong large strong-constrained,$(STRONG_LAMBDAS:%=$(DATA)/$(kind)-%.tsv))

$(foreach lambda,$(SERIES_LAMBDAS), \
	$(call job,$(DATA)/series-$(lambda).tsv,, \
		for method in pade bender; do $(SC_EXPAND) --xi 3.6 --lambda $(lambda) --order $(SERIES_ORDER) --method $$method || exit; done))
SERIES := $(SERIES_LAMBDAS:%=$(DATA)/series-%.tsv)

# Masses that move xi by about the paper's tolerance, either way.
NEARBY_MASSES := -10.35,-10.25
$(call job,$(DATA)/tolerance.tsv,, \
	$(cluster_gen) --m2 -10.3 --lambda 100 -n $(N_HISTOGRAM) --seed 10 | $(MEASURE) \
	| fan-out 'tolerance=$(REWEIGHT) --m2 $(NEARBY_MASSES)')

$(foreach name,fig5 fig6,$(call figure,$(name),$(filter-out $(DATA)/strong-constrained%,$(STRONG)) $(SERIES)))
$(FIGURES)/fig5.pdf $(FIGURES)/fig5.png $(FIGURES)/fig6.pdf $(FIGURES)/fig6.png: $(PLOTS)/strong.gp
$(call table,strong,$(STRONG),table-awk strong-table $(STRONG))
