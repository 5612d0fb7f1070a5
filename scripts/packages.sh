# shellcheck shell=bash
# The Debian packages that building and testing need, and how the scripts get them.

# shellcheck disable=SC2034 # used by the scripts that source this
BUILD_PACKAGES=(clang libclang-rt-dev llvm cmake make pkg-config libc6-dev
    libelf-dev libjansson-dev libjemalloc-dev libjs-chart.js libsqlite3-dev libxxhash-dev unicode-data)

# shellcheck disable=SC2034
TEST_PACKAGES=(
    # Test runners and checkers.
    gcc ninja-build libcmocka-dev jq libxml2-utils zip unzip sqlite3 valgrind clang-format clang-tidy shellcheck
    # Oracles, and real files.
    bison coco-cpp coco-doc lua5.4 lua-penlight nmap-common iso-codes
    byacc lemon flex libfl-dev re2c g++ antlr4 libantlr4-runtime-dev default-jdk-headless
    # Real parsers, for the examples of plug-ins.
    libjson-c-dev libyajl-dev liblua5.4-dev
    # Headers, to see that generated code builds without x86.
    libc6-dev-arm64-cross
    # Schedulers.
    slurm-wlm munge iproute2
    # Drawings, pages and packages.
    graphviz chromium git dpkg-dev file man-db
)

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# install_packages PACKAGE...: installs those that are missing, and says which.
install_packages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This is not Debian. Make sure that your system has these, by whatever name: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "That needs root, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            exit 2
        fi
        as_root=(sudo)
    fi
    # An unreachable third-party source fails the update, and need not fail the install.
    "${as_root[@]}" apt-get update -qq >&2 </dev/null || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "${missing[@]}" >&2 </dev/null || exit 2
}
