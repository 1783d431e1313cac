#!/usr/bin/env bash
# slurm.sh BUILD: starts a one-node Slurm in a temporary folder, on loopback only, and shows that a
# study gives the same tables through srun, and that a requeued job loses nothing. It needs root.
set -euo pipefail
((EUID == 0)) || { echo "make check-slurm needs root, for slurmd" >&2 && exit 1; }
pipelines/install-packages.sh slurm
root=$PWD
bin=$(realpath "$1")/bin
PATH=$bin:$PATH:/usr/sbin
unset MAKEFLAGS MAKELEVEL
work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
    ((${#daemons[@]} == 0)) || kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -r "$work"
}
trap stop EXIT
cd "$work"

await() {
    for _ in {1..600}; do
        "$@" 2>/dev/null && return
        sleep 0.2
    done
    echo "timed out: $*" >&2
    tail ./*.log >&2
    return 1
}

host=$(hostname -s)
port=$((20000 + $$ % 10000))
mkdir state spool
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=phi4
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket,cred_expire=10
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES State=UP
END
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" \
    --seed-file="$work/munge.seed" 2>munge.log &
daemons+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N "$host" >slurmd.log 2>&1 &
daemons+=($!)
node_is_idle() { [[ $(sinfo -h -o %t) == idle ]]; }
await node_is_idle

study() { make -s -r -f "$root/pipelines/figures.mk" BIN="$bin" STATS=quick table1 table2 table3 "$@" >/dev/null; }
study -j2 BUILD=local
launcher='srun -N1 -n1 --exact --quiet'
study -j100 BUILD=cluster LAUNCHER="$launcher"
for table in table1 table2 table3; do
    cmp "local/tables/$table.tsv" "cluster/tables/$table.tsv"
done
jobs=$(scontrol -o show jobs | grep -c JobState=COMPLETED)
((jobs > 20))
echo "ok: the same tables from $jobs jobs"

# Within an allocation a step takes all its CPUs unless it is --exact, and steps then run in turn.
# Each of these two ends only when it sees the other.
cat >meet <<'END'
touch "$1"
for _ in $(seq 100); do [ -e a ] && [ -e b ] && exit; sleep 0.2; done
exit 1
END
salloc --quiet -n2 sh -c "$launcher sh meet a & $launcher sh meet b && wait \$!"
echo "ok: steps run side by side within an allocation"

for driver in 'auto-ep --size 8x8 --m2 0.1 --lambda 1 --precision 0.02 --quiet' 'free-energy --size 4x4 --m2 1 --lambda 1'; do
    $driver --jobs 1 >here.tsv
    $driver --jobs 20 --launcher "$launcher" | cmp - here.tsv
    salloc --quiet -n2 sh -c "$driver --launcher '$launcher'" | cmp - here.tsv
done
(($(scontrol -o show jobs | grep -c JobState=COMPLETED) > jobs + 10))
echo "ok: the drivers give the same tables through srun"

free-energy --size 4x4 --m2 1 --lambda 1 --generator 'sleep 1000; :' --jobs 4 --launcher "$launcher" &
driver=$!
has_jobs() { (($(squeue -h | wc -l) == $1)); }
await has_jobs 4
kill -KILL "$driver"
await has_jobs 0
echo "ok: a killed driver leaves no job behind"

export CONFIGS=4000
job=$(sbatch --parsable --array=1 "$root/docs/examples/scan.sbatch")
has_frames() { (($(stat -c %s run-1.cfg) > 1000000)); }
await has_frames
scontrol requeue "$job"
release() { scontrol update JobId="$job" StartTime=now; }
await release
is_over() { release 2>/dev/null || true; [[ -z $(squeue -h) ]]; }
await is_over
[[ $(cfg-info --columns n,segments run-1.cfg | tail -n 1) == "$CONFIGS"$'\t2' ]]
read -ra uninterrupted < <(grep -a -m 1 '^command ' run-1.cfg | cut -d ' ' -f 2-)
cmp <(cfg-convert --to npy run-1.cfg) <("${uninterrupted[@]}" | cfg-convert --to npy)
echo "ok: a requeued job gives the uninterrupted configurations"
echo "5 passed, 0 failed"
