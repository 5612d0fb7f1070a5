#!/usr/bin/env bash
# Nights on several hosts and clusters, and the files that schedule them.
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/sums.sh"

export PARSEMARK_MACHINE_LOCK=$SCRATCH/machine.lock
printf '%s\n' 'cases = 100' 'time = 600' 'slurm = --clusters=near,far' '[sums.atg]' 'run = recovery' \
    'scanner = table' 'backends = rd-sync' >parsemark.conf
cp parsemark.conf without.conf
echo 'plugin = mine.c' >>parsemark.conf

# A plug-in that is left out fails every night until that is accepted, which holds on every host.
version PASSES=1
PARSEMARK_MACHINE=one expect 0 nightly
PARSEMARK_MACHINE=two expect 1 nightly without.conf --json
json '[.news[] | select(.is_bad) | .topic]' '["missing"]'
{ echo 'allow-missing = yes' && cat without.conf; } >allowing.conf
cp -r "$PARSEMARK_STORE" copy
expect 0 nightly allowing.conf --store copy
expect 0 nightly --accept
PARSEMARK_MACHINE=one expect 0 nightly without.conf

mkdir bin
cat >bin/sbatch <<'TEXT'
#!/bin/sh
echo "$*" >>"$CALLS"
case "$SMALL $*" in yes*--mem-per-cpu*) echo 'sbatch: error: Memory specification can not be satisfied' && exit 1 ;; esac
echo '41;far'
TEXT
cat >bin/squeue <<'TEXT'
#!/bin/sh
case "$*" in *'--jobs=41 --clusters=far') printf 'CLUSTER: far\n%s' "$QUEUED" ;; *) echo 'Invalid job id' && exit 1 ;; esac
TEXT
chmod +x bin/*
export PATH=$SCRATCH/bin:$PATH CALLS=$SCRATCH/calls
expect 0 nightly --slurm --json
json '[.array_job, .merge_job]' '["41","41"]'
same "$(grep -c -e '--time=195 --time-min=16 --mem-per-cpu=4G' calls)" 2
has calls '--dependency=afterany:41 --clusters=far'
QUEUED=41 expect 2 nightly --slurm
has err "still in Slurm's queue"
SMALL=yes expect 0 nightly --slurm
has err "refused the usual limits"
rm calls
sed -i '1i slurm = --mem=1G\nslurm = --time=5' parsemark.conf
expect 0 nightly --slurm
lacks calls --mem-per-cpu
lacks calls --time-min

# The image gets the project from either context: the repository, or OSS-Fuzz's three files.
command -v git >/dev/null || exit 0
step=$(sed -n '/^RUN if/,/[^\\]$/p' "$PROJECT/.clusterfuzzlite/Dockerfile")
mkdir -p repository lite oss/context
cp -r "$PROJECT"/{CMakeLists.txt,.clusterfuzzlite} repository
git -C repository init -q
git -C repository add .
git -C repository -c user.name=test -c user.email=test@localhost commit -qm first
cp -r repository lite/context
cp "$PROJECT"/.clusterfuzzlite/* oss/context
echo "main_repo: 'file://$SCRATCH/repository'" >>oss/context/project.yaml
for image in lite oss; do
    SRC=$SCRATCH/$image sh -c "${step#RUN }" >out 2>err || fail "the image of $image fails"
    [[ -f $image/build.sh && -f $image/parsemark/CMakeLists.txt ]] || fail "$image lacks the project"
done
