# `make help` lists the targets and variables.

ifneq ($(filter 3.% 4.0 4.0.% 4.1 4.1.%,$(MAKE_VERSION)),)
$(error phi4-tools needs GNU Make 4.2 or later, and this is $(MAKE_VERSION). A newer one may be called gmake)
endif

BUILD ?= build
prefix ?= /usr/local
PREFIX ?= $(prefix)
CFLAGS ?= -O2 -g
CC_FOR_BUILD ?= $(CC)
VERSION := $(shell sed -n 's/.*PHI4_VERSION "\(.*\)"/\1/p' lib/io/command/options.h)

# Contraction is off so that every compiler and vector width rounds alike.
PHI4_CFLAGS = -std=c11 -D_GNU_SOURCE -Ilib -pthread -ffp-contract=off -fno-math-errno \
	-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(CPPFLAGS) $(strip $(file <$(BUILD)/obj/cflags))
PHI4_LIBS = -pthread $(strip $(file <$(FOUND))) -lm
FOUND := $(BUILD)/obj/libs
COMPILE = $(CC) $(PHI4_CFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

# Goes before a command. It prints a short line in the command's place, unless V=1 or -s is given.
step = $(if $(filter 1,$(V)),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,printf '  %-7s %s\n' $1 $(@:$(BUILD)/obj/%=%) &&) )

SIMD_PATHS := portable $(if $(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null || uname -m)),avx2 avx512)
SIMD_FLAGS_avx2 := -mavx2 -mfma
SIMD_FLAGS_avx512 := -mavx512f -mavx512dq -mfma

SIMD_SOURCES := $(sort $(wildcard lib/*/*.simd.c lib/*/*/*.simd.c))
GRAPH_SOURCES := $(sort $(wildcard lib/series/graphs/*.c))
SOURCES := $(filter-out $(SIMD_SOURCES) $(GRAPH_SOURCES),$(sort $(wildcard lib/*/*.c lib/*/*/*.c)))
OBJECTS := $(SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/cumulant_terms.o \
	$(foreach path,$(SIMD_PATHS),$(SIMD_SOURCES:%.simd.c=$(BUILD)/obj/%.$(path).o))
LIBRARY := $(BUILD)/obj/libphi4.a
TOOLS := $(sort $(basename $(notdir $(wildcard tools/*.c))))
BIN := $(BUILD)/bin
PROGRAMS := $(TOOLS:%=$(BIN)/%)

# With `make -j deps figures`, nothing may start before the packages are there.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

.PHONY: all deps clean help
.DELETE_ON_ERROR:
.SECONDARY: $(TOOLS:%=$(BUILD)/obj/tools/%.o)
MAKEFLAGS += --no-builtin-rules

all: $(PROGRAMS)

help::
	@printf '%s\n' 'Building:' \
		'  all              the tools, into build/bin (the default; takes CC, CFLAGS, CPPFLAGS, LDFLAGS, ISAL=no, V=1)' \
		'  deps             install the missing Debian or Ubuntu packages' \
		'  install uninstall' \
		'                   under DESTDIR and PREFIX (/usr/local)' \
		'  dist clean       a source tarball; remove build' '' 'Testing:' \
		'  check            the tests' \
		'  check-quick      only the unit and command-line tests' \
		'  check-release    the tarball, the installation, the commands in the manual, and the make rules of studies' \
		'  check-studies    the slow ones: many seeds, and the figures at STATS=quick' \
		'  check-sanitizers check-aarch64 check-slurm' \
		'                   the tests under ASan and UBSan, on emulated ARM, on a local Slurm' \
		'  manual           rewrite the output and the pictures that the manual shows' \
		'  measured         rewrite the page of measured figures, from the tables in build/tables' \
		'  lint fuzz bench  linters; fuzzers, for FUZZ_SECONDS each; speed against scalar codes,' \
		'                   for the CASES in tests/bench/run, and against the build folder BEFORE' ''

deps:
	@pipelines/install-packages.sh build figures test

$(FOUND): pipelines/find-libraries.sh | $(AFTER_DEPS)
	@CC=$(call quote,$(CC)) CPPFLAGS=$(call quote,$(CPPFLAGS)) LDFLAGS=$(call quote,$(LDFLAGS)) $< $(@D)

$(BUILD)/obj/%.o: %.c $(FOUND)
	@mkdir -p $(@D)
	$(call step,CC)$(COMPILE) -c $< -o $@

define simd_rule
$(BUILD)/obj/%.$1.o: %.simd.c $(FOUND)
	@mkdir -p $$(@D)
	$$(call step,CC)$$(COMPILE) -DSIMD_PATH_$1 $$(SIMD_FLAGS_$1) $$(KERNEL_CFLAGS) -c $$< -o $$@
endef
$(foreach path,$(SIMD_PATHS),$(eval $(call simd_rule,$(path))))

# The hopping series are derived here, in some seconds, by a program that runs on the building machine.
$(BUILD)/obj/cumulant_terms.c: $(GRAPH_SOURCES) $(wildcard lib/series/graphs/*.h) lib/series/cumulant_polynomials.h | $(FOUND)
	$(call step,DERIVE)$(CC_FOR_BUILD) -std=c11 -D_GNU_SOURCE -Ilib -O2 -Wall -Wextra $(filter -Werror,$(CFLAGS)) $(GRAPH_SOURCES) \
		$(addprefix lib/base/,memory.c report.c signals.c text.c) -pthread -lm -o $(@D)/linked-clusters && \
		$(@D)/linked-clusters > $@

$(BUILD)/obj/cumulant_terms.o: $(BUILD)/obj/cumulant_terms.c
	$(call step,CC)$(COMPILE) -c $< -o $@

$(LIBRARY): $(OBJECTS)
	@rm -f $@
	$(call step,AR)$(AR) rcs $@ $^

$(BIN)/%: $(BUILD)/obj/tools/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call step,LINK)$(LINK) $^ $(LDLIBS) $(PHI4_LIBS) -o $@

$(BIN)/cfg-convert $(BUILD)/fuzz/fuzz_import: PHI4_LIBS += $(strip $(file <$(BUILD)/obj/zip-libs))

include pipelines/figures.mk pipelines/install.mk tests/tests.mk

figures: $(PROGRAMS)

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)
