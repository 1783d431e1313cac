# The studies. The top Makefile includes this; once installed, phi4-figures runs it by itself.

PIPELINES := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))

.PHONY: figures help
figures:

include $(addprefix $(PIPELINES)/,steps.mk statistics.mk weak.mk strong.mk efficiency.mk critical.mk)

FIGURE_NAMES := fig1a fig1b fig2 fig3 fig4 fig5 fig6 convexity efficiency
TABLE_NAMES := table1 table2 table3 strong
REMARKED := $(WEAK) $(STRONG) $(SERIES) $(COSTS) $(DATA)/tolerance.tsv

$(call step,$(DATA)/remarks.tsv,$(REMARKED),table-awk remarks $(REMARKED))
$(call step,$(BUILD)/report.html,$(DATA)/remarks.tsv $(FIGURE_NAMES:%=$(FIGURES)/%.png) $(TABLE_NAMES:%=$(TABLES)/%.tsv) \
	$(PIPELINES)/report.html $(PIPELINES)/awk/typeset.awk,make-report $(BUILD) $(STATS))

.PHONY: fig1
fig1: fig1a fig1b
figures: $(FIGURE_NAMES) $(TABLE_NAMES) $(BUILD)/report.html

help::
	@cat $(PIPELINES)/help.txt
