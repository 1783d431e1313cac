# Strong coupling: Figs. 5 and 6.

XI := 3.6
MIDDLE_SIZE := 32x32
LARGE_SIZE := 40x40
FEW_SOURCES := 0.014:0.042:0.014
STRONG_LAMBDAS := 10 25 50 100 250 900
SERIES_LAMBDAS := 6 8 10 13 16 20 25 35 50 70 100 150 250 400 900 1e5
# The report's remarks are at this coupling. Reweighting from one mass to two others moves xi by
# about the paper's tolerance, either way.
STRONG_LAMBDA := 100
MIDDLE_M2 := -10.3
NEARBY_M2 := -10.35,-10.25

STRONG := $(STRONG_LAMBDAS:%=$(DATA)/strong-%.tsv)
MIDDLE := $(STRONG_LAMBDAS:%=$(DATA)/middle-%.tsv)
LARGE := $(STRONG_LAMBDAS:%=$(DATA)/large-%.tsv)
STRONG_CONSTRAINED := $(STRONG_LAMBDAS:%=$(DATA)/strong-constrained-%.tsv)
SERIES := $(SERIES_LAMBDAS:%=$(DATA)/series-%.tsv)

$(DATA)/mass-%.tsv: $(SETUP)
	$(TUNE_MASS) --size $(SIZE) --lambda $* --xi $(XI) --tolerance $(XI_TOLERANCE) --seed 100 --generator '$(CLUSTER_GEN)' > $@

$(STRONG): $(DATA)/strong-%.tsv: $(DATA)/mass-%.tsv $(SETUP)
	($(CLUSTER_GEN) --size $(SIZE) --m2 $$(value m2 $<) --lambda $* --source $(TWO_SOURCES) -n $(N_HISTOGRAM) --seed 7 && \
		$(CLUSTER_GEN) --size $(SIZE) --m2 $$(value m2 $<) --lambda $* --source 0.01:0.05:0.01 -n $(N_SOURCE_STRONG) --seed 7) \
		| $(MEASURE) | fan-out \
		'=$(AVERAGE) | fan-out average=cat "vsm=$(FIT_EP) --method vsm"' \
		'cep1=$(HISTOGRAM) | pick "source<0.01" | $(FIT_EP) --method cep1' \
		'joint=$(FIT_EP) --method joint' > $@

# The clusters at J = 0 give most of the precision, so each source gets a tenth as many configurations.
$(MIDDLE): $(DATA)/middle-%.tsv: $(DATA)/mass-%.tsv $(SETUP)
	($(CLUSTER_GEN) --size $(MIDDLE_SIZE) --m2 $$(value m2 $<) --lambda $* -n $(N_MIDDLE) --seed 8 && \
		$(CLUSTER_GEN) --size $(MIDDLE_SIZE) --m2 $$(value m2 $<) --lambda $* --source $(FEW_SOURCES) -n $$(($(N_MIDDLE) / 10)) --seed 8) \
		| $(MEASURE) $(CLUSTERS) | fan-out 'middle=$(FIT_EP) --method joint' > $@

$(LARGE): $(DATA)/large-%.tsv: $(DATA)/mass-%.tsv $(SETUP)
	($(CLUSTER_GEN) --size $(LARGE_SIZE) --m2 $$(value m2 $<) --lambda $* -n $(N_LARGE) --seed 8 && \
		$(CLUSTER_GEN) --size $(LARGE_SIZE) --m2 $$(value m2 $<) --lambda $* --source $(FEW_SOURCES) -n $$(($(N_LARGE) / 10)) --seed 8) \
		| $(MEASURE) $(CLUSTERS) | fan-out 'large=$(FIT_EP) --method joint' > $@

$(STRONG_CONSTRAINED): $(DATA)/strong-constrained-%.tsv: $(DATA)/mass-%.tsv $(SETUP)
	$(CONSTRAIN_GEN) --size $(SIZE) --m2 $$(value m2 $<) --lambda $* --phibar 0:0.6:0.075 -n $(N_SOURCE_STRONG) --seed 9 \
		| $(MEASURE) | $(AVERAGE) | fan-out 'cep2=$(FIT_EP) --method cep2 --phase symmetric' > $@

$(SERIES): $(DATA)/series-%.tsv: $(SETUP)
	($(SC_EXPAND) --xi $(XI) --lambda $* --method pade && \
		$(SC_EXPAND) --xi $(XI) --lambda $* --method bender) > $@

$(FIGURES)/fig5.%: $(STRONG) $(LARGE) $(SERIES) $(SETUP)
	draw fig5 $* $(inputs) > $@

$(FIGURES)/fig6.%: $(STRONG) $(LARGE) $(SERIES) $(SETUP)
	draw fig6 $* $(inputs) > $@

$(TABLES)/strong.tsv: $(STRONG) $(MIDDLE) $(LARGE) $(STRONG_CONSTRAINED) $(SETUP)
	table-awk strong-table $(inputs) > $@

# The paper's side remarks.

$(DATA)/strong-unanchored.tsv: $(DATA)/strong-$(STRONG_LAMBDA).tsv $(SETUP)
	pick analysis=average < $< | fan-out 'unanchored=$(FIT_EP) --method vsm --no-anchor' > $@

$(DATA)/tolerance.tsv: $(SETUP)
	$(CLUSTER_GEN) --size $(SIZE) --m2 $(MIDDLE_M2) --lambda $(STRONG_LAMBDA) -n $(N_HISTOGRAM) --seed 10 | $(MEASURE) \
		| fan-out 'tolerance=$(REWEIGHT) --m2 $(NEARBY_M2)' > $@

STRONG_RESULTS := $(STRONG) $(LARGE) $(STRONG_CONSTRAINED) $(SERIES) $(DATA)/strong-unanchored.tsv $(DATA)/tolerance.tsv
