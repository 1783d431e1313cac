# Every method against exact answers, over many seeds. calibration.tsv lists the runs.

SEEDS ?= $(call by_stats,12,50,50,200)
RUNS ?= $(shell awk 'NR > 1 && /^[a-z]/ { print $$1 }' $(PIPELINES)/calibration.tsv)
PULLS := $(RUNS:%=$(DATA)/pulls-%.tsv)

$(PULLS): $(DATA)/pulls-%.tsv: $(PIPELINES)/calibration.tsv $(SETUP)
	calibrate $< $* $(SEEDS) average histogram fit-ep > $@

$(TABLES)/calibration.tsv: $(PULLS) $(SETUP)
	table-awk calibration $(inputs) > $@

$(FIGURES)/calibration.%: $(TABLES)/calibration.tsv $(SETUP)
	draw calibration $* $(inputs) > $@

.PHONY: calibrate
calibrate: $(FIGURES)/calibration.pdf $(FIGURES)/calibration.png
