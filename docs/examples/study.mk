# The coupling in three dimensions, as the mass falls towards the critical line.
MY_THEORY := --size 6x6x6 --lambda 20
MY_MASSES := -0.5 -1 -1.5
MY_FITS := $(MY_MASSES:%=$(DATA)/mine%.tsv)

$(MY_FITS): $(DATA)/mine%.tsv: $(SETUP)
	$(CLUSTER_GEN) $(MY_THEORY) --m2 $* --source 0:0.3:0.1 -n $(N_SOURCE) --seed 1 \
		| $(MEASURE) | $(FIT_EP) --method joint > $@

$(TABLES)/mine.tsv: $(MY_FITS) $(SETUP)
	cat $(inputs) | pick potential=legendre 'm2 m_r m_r_err lambda_r lambda_r_err' > $@

.PHONY: mine
mine: $(TABLES)/mine.tsv $(TABLES)/mine.tex
