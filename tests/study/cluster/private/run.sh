#!/usr/bin/env bash
# Usage: run.sh slurm|sge COMMAND...
# Runs the command beside a real scheduler of one node. Needs root, and Debian or Ubuntu.
#
# Both live in namespaces of their own. There, loopback is the only network and the scheduler's
# folders are in memory, so one that the machine already has is neither changed nor reached.
# When the command ends, however it ends, the kernel stops every daemon and job and drops their
# files. Only the packages stay.
set -euo pipefail

fail() {
    echo "run.sh: $1" >&2
    exit 1
}

install_packages() {
    local package missing=()
    for package in iproute2 "${PACKAGES[@]}"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}"
    # Under systemd, Debian starts the daemons that it installs.
    for package in "${missing[@]}"; do
        if [[ -d /run/systemd/system && $package =~ ^(munge|slurmctld|slurmd)$ ]]; then
            systemctl disable --now "$package"
        fi
    done
}

inside=false
if [[ ${1:-} == --inside ]]; then
    (($$ == 1)) || fail "--inside is for the script's own use."
    inside=true
    shift
fi
[[ ${1:-} =~ ^(slurm|sge)$ && $# -gt 1 ]] || fail "name slurm or sge, and the command to run."
source "$(dirname "$0")/$1.sh"

if $inside; then
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo takes IPv4 to be off
    trap 'tail "$STATE"/*.log >&2' EXIT
    start_scheduler
    trap - EXIT
    deadline=$((SECONDS + 60))
    until is_ready; do
        ((SECONDS < deadline)) || fail "$1 did not start: $(tail "$STATE"/*.log)"
        sleep 0.5
    done
    MFE_TEST_SCHEDULER=$1 "${@:2}"
    exit
fi

((EUID == 0)) || fail "installing and starting a scheduler needs root."
isolate=(unshare --net --mount --uts --pid --mount-proc --kill-child)
"${isolate[@]}" true || fail "cannot make namespaces. A container needs --privileged for them."
install_packages
if declare -F prepare >/dev/null; then prepare; fi
# setpriv ends the namespaces even if this script is killed with no chance to tidy up.
setpriv --pdeathsig KILL "${isolate[@]}" bash "$0" --inside "$@" &
wait $!
