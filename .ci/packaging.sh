#!/usr/bin/env bash
# SPDX-License-Identifier: MPL-2.0
# Uses the library from outside the checkout in every way that the manual gives. It needs a finished build/.
set -euo pipefail
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -r "$root/doc/examples/swap" "$root/doc/snippets.cpp" .
printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' '1 1 1' '1 1 4' >tiny.mtx

with_cmake() {
  cmake -S swap -B "build-$1" -G Ninja -DCMAKE_PREFIX_PATH="$work/$1"
  cmake --build "build-$1"
  "build-$1/swap"
}

# with_pkg_config PREFIX COMPILER FLAG...
with_pkg_config() {
  local prefix=$work/$1 flags
  read -ra flags < <(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs dagcholesky)
  "${@:2}" -Wall -Wextra -Werror -isystem /usr/include/eigen3 snippets.cpp "${flags[@]}" -o snippets
  LD_LIBRARY_PATH=$prefix/lib ./snippets
}

echo "-- the static package, moved after it was installed"
cmake --install "$root/build" --prefix "$work/first" >/dev/null
mv first static
[[ ! -e static/include/Eigen ]]
with_cmake static
bash "$root/test/released/check.sh" "$work/static"
# g++ 12 warns of its own AVX-512 intrinsics wherever Eigen sums a vector.
with_pkg_config static g++ -std=c++20 -O1 -march=native -ffast-math -Wno-maybe-uninitialized &
with_pkg_config_job=$!

echo "-- the tarball and the Debian package"
cpack --config "$root/build/CPackConfig.cmake" -B packages
mkdir tarball
tar -xf packages/dagcholesky-*.tar.gz -C tarball --strip-components=1
tarball/bin/dagchol tiny.mtx | grep 'log determinant *1.386'
apt-get install --simulate ./packages/dagcholesky_*.deb >/dev/null
dpkg-deb --extract packages/dagcholesky_*.deb debian
debian/usr/bin/dagchol tiny.mtx | grep 'log determinant *1.386'
wait "$with_pkg_config_job"

echo "-- FetchContent, with none of the dependencies of the tests or the program"
mkdir fetching foreign
echo '#error "cblas.h may be that of any BLAS"' >foreign/cblas.h
cat >fetching/CMakeLists.txt <<CMAKE
cmake_minimum_required(VERSION 3.21)
project(fetching CXX)
include(CTest)
include(FetchContent)
FetchContent_Declare(DagCholesky GIT_REPOSITORY file://$root GIT_TAG $(git -C "$root" rev-parse HEAD))
FetchContent_MakeAvailable(DagCholesky)
add_executable(swap ../swap/main.cpp)
target_link_libraries(swap PRIVATE DagCholesky::DagCholesky)
CMAKE
cmake -S fetching -B build-fetching -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_STANDARD=20 \
  -DCMAKE_DISABLE_FIND_PACKAGE_Boost=ON -DCMAKE_DISABLE_FIND_PACKAGE_LibArchive=ON \
  -DBUILD_SHARED_LIBS=ON -DDAGCHOLESKY_INSTALL=ON -DDAGCHOLESKY_OPTIMIZATION=-O0 \
  -DDAGCHOLESKY_WITH_{STARPU,MPI}=OFF -DCMAKE_CXX_FLAGS="-I$work/foreign"
cmake --build build-fetching --parallel "$(nproc)" >/dev/null
build-fetching/swap
[[ -z $(find build-fetching -type f \( -name dagchol -o -name 'test_*' -o -name 'dagchol_*' \) -executable) ]]

echo "-- the shared package, moved after it was installed"
cmake --install build-fetching --prefix "$work/first" >/dev/null
mv first shared
mv build-fetching out-of-sight
with_cmake shared
with_pkg_config shared clang++ -std=c++17 -DEIGEN_DEFAULT_TO_ROW_MAJOR
mv out-of-sight build-fetching

bash "$root/test/dependencies/check.sh" "$work/build-fetching"
