# The studies. The top Makefile includes this; once installed, phi4-figures runs it by itself.

PIPELINES := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
FIGURE_NAMES := fig1a fig1b fig2 fig3 fig4 fig5 fig6 dimensions convexity efficiency
TABLE_NAMES := table1 table2 table3 strong higher

.PHONY: figures help fig1 $(FIGURE_NAMES) $(TABLE_NAMES)
figures:

include $(addprefix $(PIPELINES)/,steps.mk statistics.mk weak.mk strong.mk dimensions.mk efficiency.mk critical.mk continuum.mk tension.mk calibration.mk)

figures: $(FIGURE_NAMES) $(TABLE_NAMES) $(BUILD)/report.html
fig1: fig1a fig1b
$(FIGURE_NAMES): %: $(FIGURES)/%.pdf $(FIGURES)/%.png
$(TABLE_NAMES): %: $(TABLES)/%.tsv $(TABLES)/%.tex

$(DATA)/remarks.tsv: $(WEAK_RESULTS) $(STRONG_RESULTS) $(COSTS) $(TABLES)/table2.tsv $(SETUP)
	table-awk remarks stats=$(STATS) size=$(SIZE) symmetric_m2=$(SYMMETRIC_M2) broken_m2=$(BROKEN_M2) \
		typical_lambda=$(TYPICAL_LAMBDA) large_lambda=$(LARGE_LAMBDA) xi=$(XI) strong_lambda=$(STRONG_LAMBDA) \
		least_lambda=$(firstword $(STRONG_LAMBDAS)) large_size=$(LARGE_SIZE) $(inputs) > $@

$(BUILD)/report.html: $(DATA)/remarks.tsv $(FIGURE_NAMES:%=$(FIGURES)/%.png) $(TABLE_NAMES:%=$(TABLES)/%.tsv) $(SETUP)
	make-report $(BUILD) $(inputs) > $@

help::
	@cat $(PIPELINES)/help.txt
