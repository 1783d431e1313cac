# The series against Monte Carlo in three and four dimensions. A name is
# DIMENSIONS-EXTENT-XI-LAMBDA-EFFORT, and the efforts give g to better than 3%.

HIGHER_THEORIES := 3-14-2-30-7 3-12-1.5-100-16 3-8-1-1000-5 4-8-1.25-30-2 4-8-1.1-100-10 4-7-1-1000-20
HIGHER_PLANS := $(HIGHER_THEORIES:%=$(DATA)/higher-plan-%.tsv)
HIGHER_RUNS := $(HIGHER_THEORIES:%=$(DATA)/higher-run-%.tsv)
higher = $(word $1,$(subst -, ,$*))

$(HIGHER_PLANS): $(DATA)/higher-plan-%.tsv: $(SETUP)
	$(SC_EXPAND) --dimensions $(call higher,1) --xi $(call higher,3) --lambda $(call higher,4) \
		| table-awk higher-plan extent=$(call higher,2) effort=$(call higher,5) sites=$(HIGHER_SITES) - > $@

# The run at J = 0, whose clusters give U2 and xi, is as long as three of the others.
higher_theory = --size $$(value size $<) --m2 $$(value m2 $<) --lambda $(call higher,4)
$(HIGHER_RUNS): $(DATA)/higher-run-%.tsv: $(DATA)/higher-plan-%.tsv $(SETUP)
	($(SC_EXPAND) --dimensions $(call higher,1) --m2 $$(value m2 $<) --lambda $(call higher,4) && \
		($(CLUSTER_GEN) $(higher_theory) -n $$((3 * $$(value n $<))) --seed 19 && \
		$(CLUSTER_GEN) $(higher_theory) --source $$(value sources $<) -n $$(value n $<) --seed 19) \
		| $(MEASURE) $(CLUSTERS) | $(FIT_EP) --method joint) > $@

$(TABLES)/higher.tsv: $(HIGHER_RUNS) $(SETUP)
	table-awk higher-table $(inputs) > $@

$(FIGURES)/dimensions.%: $(TABLES)/higher.tsv $(SETUP)
	draw dimensions $* $(inputs) > $@
