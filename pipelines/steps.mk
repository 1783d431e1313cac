# How a study's recipes run. A rule that makes a file in $(DATA), $(TABLES) or $(FIGURES) depends on
# $(SETUP), and its recipe is one shell command that ends in `> $@`. bin/step does the rest.

BUILD ?= build
DATA := $(BUILD)/data
TABLES := $(BUILD)/tables
FIGURES := $(BUILD)/figures
SETUP := $(BUILD)/steps/setup
export PATH := $(abspath $(BIN)):$(abspath $(PIPELINES)/bin):$(PATH)

# A recipe's prerequisites, for its command line.
inputs = $(filter-out $(SETUP),$^)

# Any program with the same options and formats can stand in for a stage.
HMC_GEN ?= hmc-gen
CONSTRAIN_GEN ?= constrain-gen
CLUSTER_GEN ?= cluster-gen
MEASURE ?= measure
AVERAGE ?= average
HISTOGRAM ?= histogram
FIT_EP ?= fit-ep
REWEIGHT ?= reweight
TUNE_MASS ?= tune-mass
LPT2LOOP ?= lpt2loop
SC_EXPAND ?= sc-expand
STAGES = $(HMC_GEN) $(CONSTRAIN_GEN) $(CLUSTER_GEN) $(MEASURE) $(AVERAGE) $(HISTOGRAM) $(FIT_EP) \
	$(REWEIGHT) $(TUNE_MASS) $(LPT2LOOP) $(SC_EXPAND)
export LAUNCHER

# make runs the jobs side by side, so our own generators keep to one thread. Others' programs are
# asked for no more than a theory, a source or constraint, -n and --seed.
quietly = $1$(if $(filter hmc-gen constrain-gen cluster-gen,$(firstword $1)), --threads 1 --quiet)
override HMC_GEN := $(call quietly,$(HMC_GEN))
override CONSTRAIN_GEN := $(call quietly,$(CONSTRAIN_GEN))
override CLUSTER_GEN := $(call quietly,$(CLUSTER_GEN))
# cluster-gen is fastest with a whole vector of chains, and a second would only add thermalisation.
CHAINS := $(if $(filter cluster-gen,$(firstword $(CLUSTER_GEN))),--chains 8)
CLUSTERS := $(if $(filter measure,$(firstword $(MEASURE))),--clusters)

STEPS := $(DATA)/% $(TABLES)/% $(FIGURES)/% $(BUILD)/report.html
$(STEPS): private SHELL := $(PIPELINES)/bin/step
$(STEPS): private .SHELLFLAGS = $(BUILD) $@

$(TABLES)/%.tex: $(TABLES)/%.tsv $(SETUP)
	table-awk typeset format=latex $< > $@

# $(SETUP) is renewed whenever a command or a program may have changed. Every step is then looked
# at again, and bin/step runs those that did change.
quote = '$(subst ','\'',$1)'
same = $(and $(findstring $1,$2),$(findstring $2,$1))
SETTINGS = $(strip $(STATS) $(STAGES) $(sort $(filter-out BIN=% BUILD=% LAUNCHER=%,$(MAKEOVERRIDES))))

.PHONY: FORCE
.DELETE_ON_ERROR:
.SECONDEXPANSION:
$(SETUP): $(PROGRAMS) $$(filter-out %.d,$$(MAKEFILE_LIST)) $$(wildcard $$(STAGES) $(BIN)/*) \
		$(wildcard $(addprefix $(PIPELINES)/,bin/* awk/* report.html ../plots/*)) \
		$$(if $$(call same,$$(SETTINGS),$$(strip $$(file <$$@))),,FORCE) | $(AFTER_DEPS)
	@mkdir -p $(@D) && printf '%s\n' $(call quote,$(SETTINGS)) >$@
