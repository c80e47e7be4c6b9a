# shellcheck shell=bash
# Set-up shared by the scripts. All that it says goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=$(getconf _NPROCESSORS_ONLN)

# In an ASCII locale, Prolog aborts on an argument or a directory with any other character.
case $(locale charmap 2>/dev/null) in ANSI* | *ASCII) export LC_ALL=C.UTF-8 ;; esac

say() { echo "sto: $*" >&2; }
die() { say "$@"; exit 2; }
has() { command -v "$1" >/dev/null; }

is_present() {
  case $1 in
    swi-prolog-nox) has "${SWIPL:-swipl}" ;;
    g++) has "${CXX:-c++}" ;;
    make) has make || has ninja ;;
    graphviz) has dot ;;
    bsdutils) has script ;;
    libgtest-dev) echo '#include <gtest/gtest.h>' | "${CXX:-c++}" -E -x c++ - &>/dev/null ;;
    gprolog-doc) compgen -G '/usr/share/doc/gprolog-doc/examples/ExamplesPl/boyer.pl*' >/dev/null ;;
    # Only the system's Prolog gets its tests from the package. Any other is built with them.
    swi-prolog-test) [[ -n ${SWIPL:-} || -d /usr/lib/swi-prolog/test/Tests ]] ;;
    *) has "$1" ;;
  esac
}

# Installs those of the named Debian packages, and of those that a build needs, that are missing.
need_packages() {
  local package missing=() as_root=()
  [[ -z ${SWIPL:-} ]] || has "$SWIPL" || die "SWIPL=$SWIPL is not a program"
  for package in swi-prolog-nox g++ cmake make "$@"; do
    is_present "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  local advice="install these Debian packages, or their equivalents: ${missing[*]}"
  has apt-get || die "$advice"
  if ((EUID != 0)); then
    has sudo || die "$advice"
    as_root=(sudo)
  fi
  say "installing the missing Debian packages: ${missing[*]}"
  # Slim images drop /usr/share/doc, where gprolog-doc keeps the programs that the tests read.
  { "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --reinstall --no-install-recommends \
      -o 'Dpkg::Options::=--path-include=/usr/share/doc/gprolog-doc*' "${missing[@]}"
  } >&2 </dev/null || die "that failed; $advice"
}

# Sets $swipl and $build. Each version of Prolog has its own directory, as has an instrumented
# build. None is `build`, which pack_install wants for itself.
configure() {
  swipl=$(command -v "${SWIPL:-swipl}")
  [[ $swipl == /* ]] || swipl=$PWD/$swipl
  local version log
  version=$("$swipl" --dump-runtime-variables | sed -n 's/^PLVERSION="\(.*\)";$/\1/p')
  [[ -n $version ]] || die "$swipl is not SWI-Prolog"
  build=$root/build-$version${STO_SANITIZE:+-sanitize}
  export STO_LIBRARY=$build/sto-$version.so
  # CMake refuses a build directory that was copied or moved with the checkout.
  if [[ -f $build/CMakeCache.txt ]] &&
    ! grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$build/CMakeCache.txt"; then
    rm -r "$build"
  fi
  [[ -d $build ]] || say "building in $build"
  log=$(cmake -S "$root" -B "$build" -DSWIPL="$swipl" -DSTO_SANITIZE="${STO_SANITIZE:+ON}" \
    ${STO_WERROR:+-DSTO_WERROR=ON} 2>&1) || die "$log"
}

# Builds the named targets, and shows the output only if that fails.
build_targets() {
  local log
  log=$(cmake --build "$build" --parallel "$jobs" --target "$@" 2>&1) || die "$log"
}

prolog() { "$swipl" -f none --no-packs -p library="$root/prolog" "$@"; }
