# SPDX-License-Identifier: MPL-2.0
# shellcheck shell=bash disable=SC2034
# The Debian packages that ./run and .ci/run need, and how they are installed. It is sourced by both.

library_packages=(g++ cmake ninja-build libeigen3-dev libtbb-dev libmetis-dev libopenblas-dev libhwloc-dev libhwy-dev
  libarchive-dev libmatio-dev zlib1g-dev)
test_packages=(libboost-test-dev libspectra-dev)
runtime_packages=(pkgconf libstarpu-dev libopenmpi-dev openmpi-bin)
benchmark_packages=(libsuitesparse-dev libmumps-seq-dev libmumps-dev)

need_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This needs your system's equivalents of these Debian packages: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 </dev/null
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}
