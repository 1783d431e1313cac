# The critical m2 in two dimensions. On each lattice, find where xi/N has its universal critical
# value (Salas and Sokal), and extrapolate that m2 in N.

LAMBDA ?= 6
CRITICAL_SIZES ?= $(call by_stats,12 16 24 32,16 24 32 48 64 96 128,16 24 32 48 64 96 128,16 24 32 48 64 96 128 192)
CRITICAL_RATIO := 0.90505

calculate = $$(LC_ALL=C awk 'BEGIN { $1 }')
located = $(DATA)/critical-$(LAMBDA)/mass-$1.tsv

# A given CPU time fixes m2 about equally well on every lattice, so all get the same number of site
# updates, as far as memory for the rows allows.
$(foreach extent,$(CRITICAL_SIZES), \
	$(call job,$(call located,$(extent)),, \
		$(TUNE_MASS) --size $(extent)x$(extent) --lambda $(LAMBDA) --xi $(call calculate,print $(CRITICAL_RATIO) * $(extent)) \
		--tolerance 0.06 --seed 200 --generator '$(cluster_gen)') \
	$(call job,$(DATA)/critical-$(LAMBDA)/scan-$(extent).tsv,$(call located,$(extent)), \
		$(cluster_gen) --size $(extent)x$(extent) --m2 $$(value m2 $(call located,$(extent))) --lambda $(LAMBDA) --seed 15 \
		-n $(call calculate,n = $(CRITICAL_SITES) / $(extent) ^ 2; print int(n < 2e6 ? n : 2e6)) | $(MEASURE) \
		| $(REWEIGHT) --m2 $$(table-awk window ratio=$(CRITICAL_RATIO) $(call located,$(extent)))))
SCANS := $(CRITICAL_SIZES:%=$(DATA)/critical-$(LAMBDA)/scan-%.tsv)

$(call table,critical,$(SCANS),table-awk critical ratio=$(CRITICAL_RATIO) $(SCANS))
$(call figure,crossing,$(SCANS) $(TABLES)/critical.tsv)
critical: crossing
	@cat $(TABLES)/critical.tsv
