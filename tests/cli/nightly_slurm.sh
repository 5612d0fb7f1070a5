#!/usr/bin/env bash
# A night on a one-node Slurm, which runs in a network of its own that has nothing but loopback.
if [[ ${1:-} != isolated ]] && ((EUID == 0)) && unshare --net true 2>/dev/null; then
    exec unshare --net bash "$0" isolated
fi
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/sums.sh"

PATH=$PATH:/usr/sbin
for tool in munged slurmctld slurmd sbatch ip; do
    command -v $tool >/dev/null || skip "$tool is not installed"
done
[[ ${1:-} == isolated ]] || skip "Slurm needs root and a network namespace"
need_fuzzer
ip link set lo up
ip addr add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, looking up names fails

cluster=$SCRATCH/cluster
mkdir -p "$cluster"/{state,spool}
export SLURM_CONF=$cluster/slurm.conf PARSEMARK_MACHINE_LOCK=$SCRATCH/machine.lock
cat >"$SLURM_CONF" <<TEXT
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$cluster/munge.sock
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
MailProg=/bin/true
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16384
PartitionName=main Nodes=ALL Default=YES State=UP
TEXT
daemons=()
stop() {
    timeout 10 scancel --partition=main || true
    kill "${daemons[@]}" || true
    wait
    rm -rf "$SCRATCH"
}
trap stop EXIT
await() { for _ in {1..1500}; do ! "$@" || return 0; sleep 0.2; done; tail "$cluster"/*.log >&2; fail "never happened: $*"; }

head -c 128 /dev/urandom >"$cluster/key"
chmod 600 "$cluster/key"
munged --foreground --force --key-file "$cluster/key" --socket "$cluster/munge.sock" \
    --pid-file "$cluster/munge.pid" --seed-file "$cluster/seed" >"$cluster/munged.log" 2>&1 &
daemons+=($!)
await test -S "$cluster/munge.sock"
slurmctld -D >"$cluster/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$cluster/slurmd.log" 2>&1 &
daemons+=($!)
is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
await is_idle

# shellcheck disable=SC2016 # it must stay text
project=$SCRATCH/'it'\''s 100%j $(touch injected) `touch injected`'$'\n#SBATCH --hold'
mkdir "$project"
cd "$project"
unset PARSEMARK_STORE
cp ../sums.atg .
echo 'COMPILER Bad PRODUCTIONS Bad = Missing. END Bad.' >bad.atg
printf '%s\n' 'size = 20k' 'rounds = 6' 'cases = 40' 'time = 2' 'backends = rd-sync' 'slurm = --partition=main' \
    '[sums.atg]' '[bad.atg]' 'run = recovery' >parsemark.conf

expect 2 nightly --slurm --wait --json
json '.jobs | map([.kind, .language, .status])' '[["bench","sums",0],["recovery","sums",0],["recovery","bad",2],["fuzz","sums",0]]'
has .parsemark/nights/*/slurm-merge.log "1 job could not run"
[[ -d .parsemark/fuzz/sums ]] || fail "the corpus is not in the store"
[[ -z $(find "$SCRATCH" -name injected -o -path '*/nights/*' -name results.sqlite) ]] || fail "something was left behind"

# The second night is compared with the first, and one of its tasks is cancelled as it waits.
sed -i '/^\[bad/,$d' parsemark.conf
echo 'run = bench recovery' >>parsemark.conf
scontrol update PartitionName=main State=DOWN
expect 0 nightly --slurm --json
array=$(jq -r .array_job "$SCRATCH/out")
expect 2 nightly --slurm
has "$SCRATCH/err" "still in Slurm's queue"
scancel "${array}_1"
scontrol update PartitionName=main State=UP
is_drained() { [[ -z $(squeue --noheader) ]]; }
await is_drained
expect 0 report --json
json '[.status, (.jobs | map(.status)), .jobs[1].problem]' '[2,[0,2],"it was stopped before it had finished"]'
has parsemark-report/index.html "6 benchmarks did not get slower"

sed -i 's/=main/=absent/' parsemark.conf
expect 2 nightly --slurm
has "$SCRATCH/err" "sbatch did not take the night"
