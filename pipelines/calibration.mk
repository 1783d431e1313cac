# Every method against exact answers, over many seeds. calibration.tsv lists the runs.

SEEDS ?= $(call by_stats,12,30,30,200)
RUNS ?= $(shell awk 'NR > 1 && /^[a-z]/ { print $$1 }' $(PIPELINES)/calibration.tsv) random-chains random-vectors random-wells
RANDOM_CHAINS ?= $(call by_stats,20,250,250,250)
RANDOM_WELLS ?= $(call by_stats,10,60,60,60)
export SAMPLES ?= $(BUILD)/samples
CONTINUUM_RUNS ?= $(shell awk 'NR > 1 && /^[a-z]/ && !seen[$$1]++ { print $$1 }' $(PIPELINES)/continuum.tsv)
CONTINUUM_PULLS := $(CONTINUUM_RUNS:%=$(DATA)/continuum-pulls-%.tsv)
PULLS := $(RUNS:%=$(DATA)/pulls-%.tsv)
WITHOUT_CLUSTERS := $(patsubst %,$(DATA)/pulls-%.tsv,weak-flat well-flat $(addsuffix -sources,weak heavy heavy-chain well droplet sextic-chain))

$(PULLS): private generator = $(CLUSTER_GEN)
$(WITHOUT_CLUSTERS): private generator = $(HMC_GEN)

$(filter %-sources.tsv,$(PULLS)): $(DATA)/pulls-%.tsv: $(PIPELINES)/calibration.tsv $(SETUP)
	calibrate $* $(SEEDS) '$(generator) --source' '$(MEASURE)' \
		'vsm=$(AVERAGE) | $(FIT_EP) --method vsm' \
		'cep1=$(HISTOGRAM) | $(FIT_EP) --method cep1' \
		'joint=$(FIT_EP) --method joint' < $< > $@

$(filter %-fixed.tsv,$(PULLS)): $(DATA)/pulls-%.tsv: $(PIPELINES)/calibration.tsv $(SETUP)
	calibrate $* $(SEEDS) '$(CONSTRAIN_GEN) --phibar' '$(MEASURE)' \
		'cep2=$(AVERAGE) | $(FIT_EP) --method cep2' \
		'joint=$(FIT_EP) --method joint' < $< > $@

$(filter %-flat.tsv,$(PULLS)): $(DATA)/pulls-%.tsv: $(PIPELINES)/calibration.tsv $(SETUP)
	calibrate $* $(SEEDS) '$(generator)' '$(MEASURE)' \
		'direct=$(AVERAGE)' \
		'cep1=$(HISTOGRAM) --bins 200 | $(FIT_EP) --method cep1' \
		'joint=$(FIT_EP) --method joint' < $< > $@

$(filter %-plain.tsv,$(PULLS)): $(DATA)/pulls-%.tsv: $(PIPELINES)/calibration.tsv $(SETUP)
	calibrate $* $(SEEDS) '$(generator)' '$(MEASURE) --clusters --correlator' \
		'direct=$(AVERAGE)' \
		'joint=$(FIT_EP) --method joint' < $< > $@

$(filter %-auto.tsv,$(PULLS)): $(DATA)/pulls-%.tsv: $(PIPELINES)/calibration.tsv $(SETUP)
	calibrate-auto $* $(SEEDS) "auto-ep --cluster-gen '$(CLUSTER_GEN) --chains 8' --constrain-gen '$(CONSTRAIN_GEN) --chains 8'" < $< > $@

$(filter %-free.tsv,$(PULLS)): $(DATA)/pulls-%.tsv: $(PIPELINES)/calibration.tsv $(SETUP)
	calibrate-auto $* $(SEEDS) "free-energy --generator '$(CLUSTER_GEN) --chains 8'" < $< > $@

$(DATA)/pulls-random-chains.tsv $(DATA)/pulls-random-vectors.tsv: $(DATA)/pulls-%.tsv: $(PIPELINES)/%.tsv $(SETUP)
	calibrate-chains $* $(RANDOM_CHAINS) auto-ep < $< > $@

$(DATA)/pulls-random-wells.tsv: $(PIPELINES)/random-wells.tsv $(SETUP)
	calibrate-wells $(RANDOM_WELLS) auto-ep < $< > $@

$(TABLES)/calibration-cells.tsv: $(PULLS) $(SETUP)
	table-awk cells $(inputs) > $@

$(TABLES)/calibration.tsv $(TABLES)/calibration-summary.tsv: $(TABLES)/%.tsv: $(TABLES)/calibration-cells.tsv $(SETUP)
	table-awk $* $< > $@

$(FIGURES)/calibration.%: $(TABLES)/calibration.tsv $(SETUP)
	draw calibration $* $(inputs) > $@

$(CONTINUUM_PULLS): $(DATA)/continuum-pulls-%.tsv: $(PIPELINES)/continuum.tsv $(SETUP)
	calibrate-continuum $* $(SEEDS) < $< > $@

$(TABLES)/continuum-cells.tsv: $(CONTINUUM_PULLS) $(SETUP)
	table-awk cells $(inputs) > $@

# Not by pick, which would drop the runs that never warned, for their nan.
$(TABLES)/continuum-calibration.tsv: $(TABLES)/continuum-cells.tsv $(SETUP)
	cut -f 1,4-10,13 $< | sed 1s/quantity/column/ > $@

.PHONY: calibrate calibrate-continuum compare-calibration
calibrate: $(FIGURES)/calibration.pdf $(FIGURES)/calibration.png $(TABLES)/calibration-summary.tsv \
	$(if $(filter file,$(origin RUNS)),calibrate-continuum)
calibrate-continuum: $(TABLES)/continuum-calibration.tsv

# It compares the calibrations that the two folders hold, and makes none.
compare-calibration:
	@compare-calibrations $(or $(BEFORE),$(error BEFORE must name the build folder of the other calibration))/tables $(TABLES)
