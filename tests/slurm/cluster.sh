#!/usr/bin/env bash
# Runs a command beside a one-node Slurm whose files are in ./cluster:
#     cluster.sh COMMAND [ARGUMENT...]
# The daemons have a network of their own with only loopback in it, and process numbers of their
# own, so all that they start ends with them and nothing else is touched.
# Exits with 77, saying why, where that cannot be done.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
apart=(unshare --net --uts --ipc --pid --fork --kill-child --mount-proc)

cannot() {
    echo "$1"
    exit 77
}

if [[ ${1:-} != --inside ]]; then
    for program in unshare ip munged slurmctld slurmd sbatch; do
        command -v "$program" >/dev/null || cannot "$program is not installed"
    done
    ((EUID == 0)) || cannot "slurmd must be run by root"
    "${apart[@]}" ip link set lo up 2>/dev/null || cannot "this system grants no namespaces"
    exec "${apart[@]}" "$0" --inside "$@"
fi
shift

hostname localhost
ip link set lo up
# With 127.0.0.1 alone, the daemons' address look-ups fail.
ip address add 127.0.0.2/8 dev lo

home=$PWD/cluster
mkdir -p "$home/state" "$home/spool"
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}"
export SLURM_CONF=$home/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
MailProg=/bin/true
MessageTimeout=60
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=ALL Default=YES
PartitionName=night Nodes=ALL
END

wait_until() {
    for _ in {1..600}; do
        "$@" 2>/dev/null && return
        sleep 0.1
    done
    tail -n 20 "$home"/*.log >&2
    return 1
}

is_idle() {
    [[ $(sinfo --noheader --partition=main --format=%t) == idle ]]
}

(umask 077 && head -c 128 /dev/urandom >"$home/munge.key")
munged --foreground --force --key-file="$home/munge.key" --socket="$home/munge.socket" \
    --pid-file="$home/munged.pid" --seed-file="$home/munged.seed" &>"$home/munged.log" &
wait_until test -S "$home/munge.socket"
slurmctld -D &>"$home/slurmctld.log" &
slurmd -D &>"$home/slurmd.log" &
wait_until is_idle

# This shell is the namespace's first process: when it ends, the kernel ends the others.
"$@"
