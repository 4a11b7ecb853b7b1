# What ci/setup and ci/setup-bindings share. They source it in the root of the clone.
exec >&2 </dev/null
export TSCHLAB_SETTING_UP=1 # keeps bindings_on_demand.py out of pip's own processes

fail() {
    echo "tschlab: $*"
    exit 2
}

digest() {
    find "$@" \( -name __pycache__ -o -name results -o -name test \) -prune -o -type f -print0 |
        LC_ALL=C sort -z | xargs -0 sha256sum | sha256sum
}

# A step is done for as long as its key, a digest of what it depends on, stays the same.
is_done() {
    [[ $(cat ".venv/steps/$1" 2>/dev/null) == "$PWD $2" ]]
}

# Two commands started together must not both install.
take_lock() {
    exec 9>.venv.lock
    flock --nonblock 9 || {
        echo "tschlab: waiting for another set-up in this clone"
        flock 9
    }
}

# pip writes a package's RECORD last, and would take one that was cut short for installed.
forget_half_installed() {
    local package
    for package in .venv/lib/python*/site-packages/*.dist-info; do
        [[ -e $package/INSTALLER && -e $package/RECORD ]] || rm -rf "$package"
    done
}

pip_pinned() {
    .venv/bin/python -m pip "$@" --disable-pip-version-check -c constraints.txt
}

pip_install() {
    pip_pinned install "$@"
}

# step NAME KEY TEXT COMMAND...: runs the command unless it is done, and shows how long it takes.
step() (
    name=$1 key=$2 text=$3 log=.venv/steps/$1.log started=$SECONDS owner=$BASHPID ticks=0
    shift 3
    is_done "$name" "$key" && exit 0
    mkdir -p .venv/steps
    rm -f ".venv/steps/$name"
    echo "tschlab: $text ..."
    while sleep 1 && kill -0 "$owner" 2>/dev/null; do
        (((++ticks) % 20)) || echo "tschlab: $text ... $((SECONDS - started)) s"
    done 9>&- &
    trap 'kill $! 2>/dev/null || true' EXIT
    "$@" >"$log" 2>&1 9>&- || {
        tail -n 30 "$log"
        fail "$text failed; all of its output is in $PWD/$log. The same command goes on from here."
    }
    echo "$PWD $key" >".venv/steps/$name"
    echo "tschlab: $text: done in $((SECONDS - started)) s"
)
