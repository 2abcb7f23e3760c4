# Debian's Son of Grid Engine on one node, for run.sh.
# It is unpacked and not installed, since its packages would bring a mail server along.
readonly STATE=/run/sge
readonly PACKAGES=(libdb5.3 libhwloc15 libjemalloc2 libmunge2 libtirpc3)
readonly UNPACKED=/var/cache/mfe-test-sge

prepare() {
    [[ ! -d $UNPACKED/usr ]] || return 0
    apt-get update -qq
    mkdir -p "$UNPACKED/new"
    (
        cd "$UNPACKED"
        apt-get download -qq -o APT::Sandbox::User=root gridengine-{client,common,exec,master}
        for package in *.deb; do dpkg-deb --extract "$package" new; done
        mv new/usr usr
    )
}

# Prints a config, with the values of some keys replaced: with KEY=VALUE... < CONFIG
with() {
    local pair edits=()
    for pair; do edits+=(-e "s|^${pair%%=*} .*|${pair%%=*} ${pair#*=}|"); done
    sed "${edits[@]}"
}

start_scheduler() {
    local shared=$UNPACKED/usr/share/gridengine programs=/usr/lib/gridengine folder
    mkdir -p "$programs" # the path is compiled in
    mount --bind "$UNPACKED$programs" "$programs"
    mount -t tmpfs -o mode=755 tmpfs /run
    mkdir -p "$STATE"/{default/common,qmaster/job_scripts,execd}
    # SGE refuses a host that is called localhost or has its address.
    hostname node
    printf '127.0.0.1 localhost\n127.0.0.2 node\n' >"$STATE/hosts"
    mount --bind "$STATE/hosts" /etc/hosts
    ln -s "$shared/util" "$STATE/util"
    for folder in bin lib utilbin; do
        mkdir "$STATE/$folder"
        ln -s "$programs" "$STATE/$folder/$("$shared/util/arch")"
    done
    export SGE_ROOT=$STATE SGE_CELL=default SGE_QMASTER_PORT=6444 SGE_EXECD_PORT=6445
    export PATH=$programs:$PATH

    local common=$STATE/default/common
    local spool="$common;$STATE/qmaster"
    echo node >"$common/act_qmaster"
    echo "node localhost" >"$common/host_aliases"
    with admin_user=none spooling_method=classic spooling_lib=libspoolc "spooling_params=$spool" \
        "binary_path=$STATE/bin" "qmaster_spool_dir=$STATE/qmaster" \
        <"$shared/default-bootstrap" >"$common/bootstrap"
    # No login shells, which would set the PATH anew.
    with "execd_spool_dir=$STATE/execd" min_uid=0 min_gid=0 mailer=/bin/true login_shells=none \
        load_report_time=00:00:02 <"$shared/default-configuration" >"$STATE/configuration"
    (
        export LD_LIBRARY_PATH=$programs
        spoolinit classic libspoolc "$spool" init
        spooldefaults.bin configuration "$STATE/configuration"
        spooldefaults.bin complexes "$shared/util/resources/centry"
        spooldefaults.bin usersets "$shared/util/resources/usersets"
        spooldefaults.bin managers root
        sge_qmaster
    ) >"$STATE/start.log" 2>&1
    ln -s qmaster/messages "$STATE/qmaster.log"
    until qconf -sh &>/dev/null; do ((SECONDS < 60)) && sleep 0.2 || return; done
    qconf -as node >>"$STATE/start.log"
    qconf -ssconf | with schedule_interval=0:0:1 >"$STATE/scheduling"
    qconf -Msconf "$STATE/scheduling" >>"$STATE/start.log"
    qconf -sq | with qname=test hostlist=node slots=2 load_thresholds=NONE pe_list=NONE >"$STATE/queue"
    qconf -Aq "$STATE/queue" >>"$STATE/start.log"
    sge_execd
}

is_ready() {
    [[ $(qselect -qs u 2>/dev/null) == "" && $(qselect) == test@node ]]
}
