# Tests, linters, fuzzers and benchmarks.

UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(sort $(wildcard tests/unit/test_*.c)))
FUZZERS := $(patsubst tests/fuzz/%.c,$(BUILD)/fuzz/%,$(sort $(wildcard tests/fuzz/fuzz_*.c)))
SUITES ?= tests/unit tests/cli tests/properties tests/physics tests/project
SANITIZED_SUITES ?= tests/unit tests/cli tests/physics
FUZZ_SECONDS ?= 120
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
# AddressSanitizer watches the kernels' pointers. UBSan's own checks of them would take four times as long to compile.
KERNEL_SANITIZERS := -fno-sanitize=null,alignment,object-size,pointer-overflow

.PHONY: check check-quick check-release check-studies test-programs check-sanitizers check-aarch64 check-slurm fuzz fuzzers bench lint format
.SECONDARY: $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/*/*.c))

$(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call step,LINK)$(LINK) $^ $(LDLIBS) -lcmocka $(PHI4_LIBS) -o $@

test-programs: $(PROGRAMS) $(UNIT_TESTS)

check: test-programs
	@tests/run $(BUILD) $(SUITES)

check-quick: test-programs
	@tests/run $(BUILD) tests/unit tests/cli

check-release: $(PROGRAMS)
	@tests/run $(BUILD) tests/release

check-studies: $(PROGRAMS)
	@tests/run $(BUILD) tests/studies

# Sanitized kernels are many times slower, so tests that need millions of configurations take their tools from `mixed`,
# whose generators and measure are the plain build's. The links are hard, since a driver runs the tools beside its own file.
MIXED := $(BUILD)/sanitized/mixed
check-sanitizers: $(PROGRAMS)
	$(MAKE) BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g1 $(SANITIZERS)' KERNEL_CFLAGS=$(KERNEL_SANITIZERS) test-programs
	@mkdir -p $(MIXED) && ln -f $(BUILD)/sanitized/bin/* $(MIXED) && ln -f $(filter %-gen %/measure,$(PROGRAMS)) $(MIXED)
	@PHI4_SANITIZED=1 tests/run $(BUILD)/sanitized $(SANITIZED_SUITES)

check-aarch64: $(PROGRAMS)
	+@tests/platforms/aarch64.sh $(BUILD)

check-slurm: $(PROGRAMS)
	@tests/platforms/slurm.sh $(BUILD)

$(BUILD)/fuzz/%: $(BUILD)/obj/tests/fuzz/%.o $(BUILD)/obj/tests/fuzz/as_file.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call step,LINK)$(LINK) -fsanitize=fuzzer $^ $(LDLIBS) $(PHI4_LIBS) -o $@

fuzzers: $(FUZZERS)

# The kernels parse nothing, and would take many minutes to instrument.
fuzz:
	$(MAKE) BUILD=$(BUILD)/fuzzing CC=clang CFLAGS='-O1 -g -Wno-pass-failed -fsanitize=fuzzer-no-link $(SANITIZERS)' \
		KERNEL_CFLAGS=-fno-sanitize=all fuzzers
	@tests/fuzz/run $(BUILD)/fuzzing/fuzz $(FUZZ_SECONDS)

$(BUILD)/bench/%: tests/bench/%.c $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(PHI4_CFLAGS) -O3 -march=native -ffp-contract=fast $^ $(PHI4_LIBS) -o $@

bench: $(PROGRAMS) $(BUILD)/bench/baseline $(BUILD)/bench/vector-baseline $(BUILD)/bench/forces $(BUILD)/bench/peak-memory
	@tests/bench/run $(BUILD)

C_SOURCES = $(sort $(wildcard lib/*/*.c lib/*/*/*.c tools/*.c tests/*/*.c))
C_FILES = $(C_SOURCES) $(sort $(wildcard lib/*/*.h lib/*/*/*.h tests/*/*.h))
SCRIPTS = $(sort $(wildcard .ci/run pipelines/bin/* pipelines/*.sh pipelines/phi4-figures docs/examples/*.sbatch docs/measured/write \
	tests/run tests/*.bash tests/*/run tests/*/*.sh tests/*/*.bats))

# The compiler lists the headers of each file, so that a changed one relints only those that include it.
$(BUILD)/tidy/%.ok: %.c .clang-tidy $(FOUND)
	@mkdir -p $(@D) && $(CC) $(PHI4_CFLAGS) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@findings=$$(clang-tidy --quiet $< -- $(PHI4_CFLAGS) 2>&1) || { printf '%s\n' "$$findings"; false; }
	@touch $@

-include $(wildcard $(C_SOURCES:%.c=$(BUILD)/tidy/%.d))

lint: $(C_SOURCES:%.c=$(BUILD)/tidy/%.ok)
	clang-format --dry-run --Werror $(C_FILES)
	shellcheck -x $(SCRIPTS)

format:
	clang-format -i $(C_FILES)

# Rewrites the output and the pictures that the manual shows. PYTHON must have NumPy.
PYTHON ?= python3
PAGES = $(shell grep -rl '^```sh' README.md docs)
.PHONY: manual
manual: $(PROGRAMS)
	@rm -rf $(BUILD)/manual && mkdir -p $(BUILD)/manual && ln -s $(abspath docs) $(BUILD)/manual/docs
	@for page in $(abspath $(PAGES)); do echo "  UPDATE  $$page"; \
		(cd $(BUILD)/manual && PATH=$(abspath $(BIN)):$$(dirname "$$(command -v $(PYTHON))"):$$PATH \
			$(PYTHON) $(abspath tests/release/pages.py) --update "$$page") || exit; done
	@find $(BUILD)/manual -maxdepth 1 -name '*.png' -exec cp {} docs/images \;

# Takes the studies' and the benchmarks' new tables into the page of measured figures.
.PHONY: measured
measured: $(PROGRAMS)
	@docs/measured/write $(TABLES) >$(BUILD)/measured.md && cp $(BUILD)/measured.md docs/reference/measured.md
