# The size of every run, for each value of STATS.

STATS ?= default
ifeq ($(filter quick paper default high,$(STATS)),)
$(error STATS must be quick, paper, default or high)
endif
by_stats = $(strip $(if $(filter quick,$(STATS)),$1,$(if $(filter paper,$(STATS)),$2,$(if $(filter default,$(STATS)),$3,$4))))

#                                  quick  paper   default  high
N_SOURCE :=        $(call by_stats,1500,  2500,   60000,   300000)
N_SOURCE_BROKEN := $(call by_stats,1500,  3200,   15000,   75000)
N_CONSTRAINED :=   $(call by_stats,1000,  5000,   12000,   60000)
N_INNER_SIDE :=    $(call by_stats,1000,  2000,   3000,    15000)
N_WELL :=          $(call by_stats,1000,  5000,   8000,    40000)
N_SHALLOW_WELL :=  $(call by_stats,1000,  5000,   16000,   80000)
N_HISTOGRAM :=     $(call by_stats,15000, 750000, 400000,  2000000)
N_SOURCE_STRONG := $(call by_stats,3000,  2500,   50000,   250000)
N_MIDDLE :=        $(call by_stats,15000, 100000, 100000,  500000)
N_LARGE :=         $(call by_stats,15000, 370000, 370000,  1850000)
N_COST :=          $(call by_stats,1500,  15000,  15000,   75000)
XI_TOLERANCE :=    $(call by_stats,0.08,  0.04,   0.007,   0.003)
N_SHAPE :=         $(call by_stats,10000, 60000,  60000,   400000)
HIGHER_SITES :=    $(call by_stats,3e5,   2.6e6,  2.6e6,   1.5e7)
CRITICAL_SITES :=  $(call by_stats,8e7,   2e9,    2e9,     2e10)
CONTINUUM_SITES := $(call by_stats,8e7,   8e8,    8e8,     8e9)
JUMP_PRECISION :=  $(call by_stats,0.1,   0.02,   0.02,    0.005)
TENSION_SITES :=   $(call by_stats,1e8,   1.5e9,  1.5e9,   1e10)

ifeq ($(STATS),paper)
override AVERAGE += --plain
endif
