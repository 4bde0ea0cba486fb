# SPDX-License-Identifier: MPL-2.0
# An overlay port, which builds the checkout that it stands in.
get_filename_component(SOURCE_PATH "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

vcpkg_check_features(OUT_FEATURE_OPTIONS FEATURE_OPTIONS FEATURES tool DAGCHOLESKY_BUILD_PROGRAM)

# vcpkg deploys only the libraries that a program links, and a port uses nothing that it has not declared.
vcpkg_cmake_configure(SOURCE_PATH "${SOURCE_PATH}" OPTIONS ${FEATURE_OPTIONS}
  -DBUILD_TESTING=OFF
  -DDAGCHOLESKY_LINK_DIRECTLY=ON
  -DDAGCHOLESKY_WITH_MATIO=OFF
  -DDAGCHOLESKY_WITH_MPI=OFF
  -DDAGCHOLESKY_WITH_OPENMP=OFF
  -DDAGCHOLESKY_WITH_STARPU=OFF
  MAYBE_UNUSED_VARIABLES DAGCHOLESKY_WITH_MATIO)
vcpkg_cmake_install()
vcpkg_cmake_config_fixup(CONFIG_PATH lib/cmake/DagCholesky)
vcpkg_fixup_pkgconfig()
vcpkg_copy_pdbs()
if("tool" IN_LIST FEATURES)
  vcpkg_copy_tools(TOOL_NAMES dagchol AUTO_CLEAN)
endif()

file(REMOVE_RECURSE "${CURRENT_PACKAGES_DIR}/debug/include" "${CURRENT_PACKAGES_DIR}/debug/share"
     "${CURRENT_PACKAGES_DIR}/share/doc")
vcpkg_install_copyright(FILE_LIST "${SOURCE_PATH}/COPYING")
