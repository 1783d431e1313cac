# The critical coupling of the continuum, and a study of a first-order transition near it.

# Each critical point on the lattice is a study of its own, in its own folder. What is left after matching
# goes as a^2 and a^2 ln a, and in three dimensions also as a; lambda is a^2 in two, and a in three.
ifeq ($(DIMENSIONS),3)
CONTINUUM_LAMBDAS ?= 24 16 12 8 6 4
CONTINUUM_FORM := --power 2 --add log,1
else
CONTINUUM_LAMBDAS ?= 6 3 1.5 0.75 0.375
CONTINUUM_FORM := --power 1 --add log
endif
WITH_COMPONENTS := table-awk add-column column=components value=$(COMPONENTS) -
LINE := $(BUILD)/critical-line$(DIMENSIONS)$(SEVERAL:%=-O%)
LINE_POINTS := $(CONTINUUM_LAMBDAS:%=$(LINE)/%/tables/critical.tsv)

$(LINE_POINTS): $(LINE)/%/tables/critical.tsv: $(PROGRAMS) FORCE
	@$(MAKE) -f $(PIPELINES)/figures.mk BIN=$(BIN) BUILD=$(LINE)/$* LAMBDA=$* CRITICAL_SITES=$(CONTINUUM_SITES)$(SEVERAL:%=/%) $@ \
		$(if $(SEVERAL),$(@D)/critical-phi2.tsv)

$(DATA)/continuum-line$(DIMENSIONS)$(SEVERAL:%=-O%).tsv: $(LINE_POINTS) $(SETUP)
	cat $(inputs) | pick '' 'dimensions m2 m2_err lambda$(if $(SEVERAL), components)' | bare-couplings --inverse --theories - > $@

$(TABLES)/continuum-critical.tsv: $(DATA)/continuum-line$(DIMENSIONS)$(SEVERAL:%=-O%).tsv $(SETUP)
	pick '' 'lambda ratio ratio_err' < $< | sed '1s/.*/x\tcritical\tcritical_err/' \
		| extrapolate --column critical --against x --towards zero --known-form $(CONTINUUM_FORM) \
		| table-awk add-column column=dimensions value=$(DIMENSIONS) -$(if $(SEVERAL), | $(WITH_COMPONENTS)) > $@

CONDENSATE_COLUMNS_2 := ,c

# The critical condensate over lambda, with several components in three dimensions. For two of them, -1103 times
# that is the coefficient c in the shift of a dilute Bose gas's transition temperature.
$(DATA)/condensate-line$(SEVERAL:%=-O%).tsv: $(LINE_POINTS) $(SETUP) FORCE
	for phi2 in $(LINE_POINTS:.tsv=-phi2.tsv); do \
		paste <(pick '' 'dimensions m2 lambda components' < $${phi2%-phi2.tsv}.tsv) <(pick '' 'phi2 phi2_err' < $$phi2); \
	done | physical-units --spacing 1 --scale 1 --condensate | table-awk condensate - > $@

$(TABLES)/condensate.tsv: $(DATA)/condensate-line$(SEVERAL:%=-O%).tsv $(SETUP)
	extrapolate --column condensate$(CONDENSATE_COLUMNS_$(COMPONENTS)) --against x --towards zero --known-form --power 2 --add log $< \
		| $(WITH_COMPONENTS) > $@

# In three dimensions with lambda = 1, at the scale lambda/3. The transition ends near m2 = 0.0015.
JUMP_MASSES := -0.3 -0.1 -0.03 -0.01 -0.003 -0.001
JUMP := continuum-ep --dimensions 3 --lambda 1 --scale 0.333333333333
JUMPS := $(JUMP_MASSES:%=$(DATA)/jump_%.tsv)

$(JUMPS): $(DATA)/jump_%.tsv: $(SETUP)
	$(JUMP) --m2 $* --of phi0 --precision $(JUMP_PRECISION) --quiet > $@

$(DATA)/jump-loops.tsv: $(SETUP)
	for loops in 1 2; do $(JUMP) --m2 -0.5:-0.02:0.005,-0.0199:-0.0001:0.0001 --loops $$loops 2>/dev/null; done > $@

$(TABLES)/jump.tsv: $(JUMPS) $(SETUP)
	cat $(inputs) | pick '' 'm2 phi0 phi0_err U2 U2_err' > $@

$(FIGURES)/jump.%: $(JUMPS) $(DATA)/jump-loops.tsv $(SETUP)
	draw jump $* $(inputs) > $@

.PHONY: continuum-critical jump
continuum-critical: $(TABLES)/continuum-critical.tsv $(if $(SEVERAL),$(TABLES)/condensate.tsv)
	@cat $^
jump: $(FIGURES)/jump.pdf $(FIGURES)/jump.png $(TABLES)/jump.tsv $(TABLES)/jump.tex
