# The critical m2 in two dimensions. On each lattice, find where xi/N has its universal critical
# value (Salas and Sokal), and extrapolate that m2 in N.

LAMBDA ?= 6
CRITICAL_RATIO := 0.90505
SMALL_SIZES := $(call by_stats,12 16 24,16 24 32 48,16 24 32 48,16 24 32 48)
LARGE_SIZES := $(call by_stats,32,64 96 128,64 96 128,64 96 128 192)

calculate = $$(LC_ALL=C awk 'BEGIN { $1 }')
located = $(DATA)/critical-$(LAMBDA)/mass-$1.tsv
scanned = $(patsubst %,$(DATA)/critical-$(LAMBDA)/scan-%.tsv,$1)

# Small lattices are searched, and predict where to run the large ones.
$(foreach extent,$(SMALL_SIZES),$(call job,$(call located,$(extent)),, \
	$(TUNE_MASS) --size $(extent)x$(extent) --lambda $(LAMBDA) --xi $(call calculate,print $(CRITICAL_RATIO) * $(extent)) \
	--tolerance 0.06 --seed 200 --generator '$(cluster_gen)' | table-awk window ratio=$(CRITICAL_RATIO) -))
$(foreach extent,$(LARGE_SIZES),$(call step,$(call located,$(extent)),$(call scanned,$(SMALL_SIZES)), \
	table-awk critical ratio=$(CRITICAL_RATIO) predict=$(extent) $(call scanned,$(SMALL_SIZES))))

# A given CPU time fixes m2 about equally well on every lattice, so all get the same number of site
# updates, as far as memory for the rows allows. Over a scan, xi changes by 15% either way.
$(foreach extent,$(SMALL_SIZES) $(LARGE_SIZES),$(call job,$(call scanned,$(extent)),$(call located,$(extent)), \
	$(cluster_gen) --size $(extent)x$(extent) --m2 $$(value m2 $(call located,$(extent))) --lambda $(LAMBDA) --seed 15 \
	-n $(call calculate,n = $(CRITICAL_SITES) / $(extent) ^ 2; print int(n < 1e6 ? n : 1e6)) | $(MEASURE) \
	| $(REWEIGHT) --m2 $$(value scan $(call located,$(extent)))))
SCANS := $(call scanned,$(SMALL_SIZES) $(LARGE_SIZES))

$(call table,critical,$(SCANS),table-awk critical ratio=$(CRITICAL_RATIO) $(SCANS))
$(call figure,crossing,$(SCANS) $(TABLES)/critical.tsv)
critical: crossing
	@cat $(TABLES)/critical.tsv
