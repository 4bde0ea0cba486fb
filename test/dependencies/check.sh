#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# check.sh BUILD: installs the library with OpenBLAS and METIS in each of their forms, and runs a program that needs
# both. BUILD is a build folder of the library, which is configured anew. Each form compiles two of its files again.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

read -ra eigen < <(pkg-config --cflags eigen3)
c++ -c "${eigen[@]}" -I"$here/../.." "$here/uses_both.cpp"
mkdir user
cat >user/CMakeLists.txt <<CMAKE
cmake_minimum_required(VERSION 3.16)
project(user CXX)
find_package(DagCholesky REQUIRED)
add_executable(uses_both $work/uses_both.o)
set_target_properties(uses_both PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(uses_both PRIVATE DagCholesky::DagCholesky)
CMAKE

# check TITLE LIBRARIES CMAKE_OPTION...: LIBRARIES are those of ours that the program starts with.
check() {
  echo "-- $1"
  rm -rf prefix build-user
  cmake "$build" -U 'DagCholesky_metis_*' -U 'DagCholesky_GKlib_*' -U 'DagCholesky_openblas_*' -DCMAKE_PREFIX_PATH= \
    -DBUILD_SHARED_LIBS=OFF -DDAGCHOLESKY_LINK_DIRECTLY=OFF "${@:3}" >/dev/null
  cmake --build "$build" --parallel "$(nproc)" >/dev/null
  cmake --install "$build" --prefix "$work/prefix" >/dev/null

  cmake -S user -B build-user -G Ninja -DCMAKE_PREFIX_PATH="$work/prefix" >/dev/null
  cmake --build build-user >/dev/null
  local flags program libraries
  read -ra flags < <(PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig pkg-config --libs dagcholesky)
  c++ uses_both.o "${flags[@]}" -o uses_both
  for program in ./uses_both build-user/uses_both; do
    "$program"
    libraries=$(ldd "$program" | awk -F'[.\t]' '$2 ~ /^lib(openblas|metis|GKlib)$/ { print $2 }' | LC_ALL=C sort | xargs)
    [[ $libraries == "$2" ]] || { echo "$program starts with '$libraries', and not with '$2'" && return 1; }
  done
}

check "OpenBLAS and METIS, loaded at first use" ""
check "OpenBLAS and METIS, linked" "libmetis libopenblas" -DDAGCHOLESKY_LINK_DIRECTLY=ON

mkdir -p split/lib split/include
sed 's/\(define METIS_VER_MINOR\) .*/\1 2/' /usr/include/metis.h >split/include/metis.h
c++ -shared -fPIC -DGKLIB "$here/split_metis.cpp" -o split/lib/libGKlib.so
c++ -shared -fPIC -Wl,-soname,libmetis.so "$here/split_metis.cpp" -o split/lib/libmetis.so
check "a METIS with its own GKlib, outside the system's folders, loaded" "" -DCMAKE_PREFIX_PATH="$work/split"

rm split/lib/libGKlib.so
c++ -c -fPIC -DGKLIB "$here/split_metis.cpp" -o gklib.o
ar rcs split/lib/libGKlib.a gklib.o
check "the same with a static GKlib, and a static OpenBLAS" "libmetis" -DCMAKE_PREFIX_PATH="$work/split" \
  -DDagCholesky_openblas_LIBRARY="$(c++ -print-file-name=libopenblas.a)"

# An empty name stays in the cache, so neither is found.
WITHOUT_BOTH=1 check "neither OpenBLAS nor METIS" "" -DDagCholesky_{openblas,metis}_LIBRARY=
cmake "$build" | grep -c "is built without" | grep -x 2
