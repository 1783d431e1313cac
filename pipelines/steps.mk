# How a pipeline step runs. Everything else in this folder only declares steps.

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:
.PHONY: FORCE

BUILD ?= build
DATA := $(BUILD)/data
TABLES := $(BUILD)/tables
FIGURES := $(BUILD)/figures
PLOTS := $(PIPELINES)/../plots
export PATH := $(abspath $(BIN)):$(abspath $(PIPELINES)/bin):$(PATH)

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
LAUNCHER ?=

# make runs the jobs side by side, so our own generators keep to one thread. Others' programs are
# asked for no more than a theory, a source or constraint, -n and --seed.
generator = $1$(if $(filter hmc-gen constrain-gen cluster-gen,$(firstword $1)), --threads 1 --quiet)
hmc_gen = $(call generator,$(HMC_GEN))
constrain_gen = $(call generator,$(CONSTRAIN_GEN))
cluster_gen = $(call generator,$(CLUSTER_GEN))

quote = '$(subst ','\'',$1)'
same = $(and $(findstring $1,$2),$(findstring $2,$1))

# The programs that a command names, and which it therefore depends on.
words_of = $(subst ', ,$(subst =, ,$(subst $$$(open), ,$1)))
open := (
programs_in = $(sort $(foreach word,$(call words_of,$1),$(filter $(BIN)/$(word),$(PROGRAMS)) \
	$(if $(findstring /,$(word)),$(wildcard $(filter $(word),$(STAND_INS))), \
	$(wildcard $(PIPELINES)/bin/$(word) $(PIPELINES)/awk/$(word).awk))))
STAND_INS = $(HMC_GEN) $(CONSTRAIN_GEN) $(CLUSTER_GEN) $(MEASURE) $(AVERAGE) $(HISTOGRAM) $(FIT_EP) \
	$(REWEIGHT) $(TUNE_MASS) $(LPT2LOOP) $(SC_EXPAND)

# A target is remade when its inputs change, or its command differs from the one kept beside it.
# It gets its name only once it is whole, so no kill can leave a part that looks finished.
# srun reads standard input, hence /dev/null.
define step_rule
$1: $2 $$(call programs_in,$$(command.$1)) $$(if $$(call same,$$(command.$1),$$(strip $$(file <$1.command))),,FORCE) | $(AFTER_DEPS)
	@mkdir -p $$(@D) && rm -f $$@.command && echo "making $$@"
	@$3 bash -o pipefail -c $$(call quote,$$(command.$1)) </dev/null >$$@.part || { rm -f $$@.part $$@; exit 1; }
	@{ cat /dev/null $$(addsuffix .history,$$(filter $(BUILD)/%,$2)); printf '%s > %s\n' $$(call quote,$$(command.$1)) $$@; } | awk '!seen[$$$$0]++' >$$@.history
	@mv $$@.part $$@ && printf '%s\n' $$(call quote,$$(command.$1)) >$$@.command
endef

# $(call step,TARGET,INPUTS,COMMAND) runs here; $(call job,...) through $(LAUNCHER).
declare = $(eval command.$1 := $$(strip $$3))$(eval $(call step_rule,$1,$2,$4))
step = $(call declare,$1,$(strip $2),$3,)
job = $(call declare,$1,$(strip $2),$3,$$(LAUNCHER))

# $(call figure,NAME,TABLES) draws plots/NAME.gp, and $(call table,NAME,INPUTS,COMMAND) typesets too.
# Each is also a target by its bare name.
figure = $(foreach format,pdf png,$(call step,$(FIGURES)/$1.$(format),$2 $(PLOTS)/$1.gp $(PLOTS)/style.gp,draw $1 $(format) $2)) \
	$(eval .PHONY: $1)$(eval $1: $(FIGURES)/$1.pdf $(FIGURES)/$1.png)
table = $(call step,$(TABLES)/$1.tsv,$2,$3) \
	$(call step,$(TABLES)/$1.tex,$(TABLES)/$1.tsv,table-awk typeset format=latex $(TABLES)/$1.tsv) \
	$(eval .PHONY: $1)$(eval $1: $(TABLES)/$1.tsv $(TABLES)/$1.tex)
