#!/bin/bash
#SBATCH --job-name=phi4
#SBATCH --array=1-8
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# One long run for each seed. --resume starts a missing file and continues an existing one, so the
# same line serves after a requeue, a time limit or a crash.
exec cluster-gen --size 64x64 --m2 -1.27 --lambda 6 --every 20 -n "${CONFIGS:-1000000}" \
    --seed "$SLURM_ARRAY_TASK_ID" --resume "run-$SLURM_ARRAY_TASK_ID.cfg"
