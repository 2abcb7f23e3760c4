# A Slurm of one node, for run.sh.
readonly STATE=/etc/slurm # srun looks for its config here, whatever SLURM_CONF says
readonly PACKAGES=(munge slurm-client slurmctld slurmd)

write_config() {
    cat >"$STATE/slurm.conf" <<CONFIG
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$STATE/munge.socket
StateSaveLocation=$STATE/controller
SlurmdSpoolDir=$STATE/node
SlurmctldPidFile=$STATE/slurmctld.pid
SlurmdPidFile=$STATE/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=test Nodes=localhost Default=YES
CONFIG
}

start_scheduler() {
    unset "${!SLURM_@}" "${!SBATCH_@}"
    hostname localhost
    mount -t tmpfs -o mode=755 tmpfs "$STATE"
    mkdir "$STATE/controller" "$STATE/node"
    write_config
    mungekey --create --keyfile="$STATE/munge.key"
    munged --force --key-file="$STATE/munge.key" --socket="$STATE/munge.socket" \
        --pid-file="$STATE/munge.pid" --seed-file="$STATE/munge.seed" --log-file="$STATE/munge.log"
    slurmctld -D >"$STATE/slurmctld.log" 2>&1 &
    slurmd -D -N localhost >"$STATE/slurmd.log" 2>&1 &
}

is_ready() {
    [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]
}
