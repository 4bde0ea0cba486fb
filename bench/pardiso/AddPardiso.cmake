# SPDX-License-Identifier: MPL-2.0
# Makes the target dagchol_pardiso: our adapter, compiled against the MKL in DAGCHOLESKY_BENCH_PARDISO. Sets
# pardiso_module.
find_path(mkl_headers mkl_pardiso.h PATHS ${DAGCHOLESKY_BENCH_PARDISO} PATH_SUFFIXES include include/mkl
          NO_DEFAULT_PATH NO_CACHE)
find_library(mkl_library mkl_rt PATHS ${DAGCHOLESKY_BENCH_PARDISO} PATH_SUFFIXES lib lib/intel64 NO_DEFAULT_PATH NO_CACHE)
if(NOT mkl_headers OR NOT mkl_library)
  message(FATAL_ERROR "The MKL in ${DAGCHOLESKY_BENCH_PARDISO} lacks mkl_pardiso.h or libmkl_rt")
endif()

add_library(dagchol_pardiso MODULE ${CMAKE_CURRENT_LIST_DIR}/pardiso.cpp)
set(pardiso_module $<TARGET_FILE:dagchol_pardiso>)
target_include_directories(dagchol_pardiso PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(dagchol_pardiso SYSTEM PRIVATE ${mkl_headers})
target_link_libraries(dagchol_pardiso PRIVATE ${mkl_library})
target_link_options(dagchol_pardiso PRIVATE LINKER:--no-undefined
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/contenders/module.map)

# Other peers bring GNU's OpenMP. Unless Intel's comes first, MKL asks GNU's for the numbers of its threads, and they
# race. The link keeps the rest of MKL's folder, which may hold another TBB, off the program's search path.
find_library(intel_openmp iomp5 PATHS ${DAGCHOLESKY_BENCH_PARDISO} PATH_SUFFIXES lib lib/intel64 NO_DEFAULT_PATH NO_CACHE
             REQUIRED)
file(REAL_PATH ${intel_openmp} intel_openmp)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/openmp)
foreach(name libiomp5.so libomp.so)
  file(CREATE_LINK ${intel_openmp} ${CMAKE_CURRENT_BINARY_DIR}/openmp/${name} SYMBOLIC)
endforeach()
target_link_libraries(dagchol_bench PRIVATE
  -Wl,--push-state,--no-as-needed ${CMAKE_CURRENT_BINARY_DIR}/openmp/libiomp5.so -Wl,--pop-state)
