# SPDX-License-Identifier: MPL-2.0
"""The Conan 2 recipe of the library. It packages the checkout that it stands in."""
import re
from pathlib import Path
from typing import Any

from conan import ConanFile
from conan.errors import ConanException
from conan.tools.build import check_min_cppstd
from conan.tools.cmake import CMake, CMakeDeps, CMakeToolchain, cmake_layout
from conan.tools.files import copy, rmdir


class DagCholeskyRecipe(ConanFile):
    name = "dagcholesky"
    description = "Parallel sparse Cholesky and LDLT factorizations for Eigen"
    license = "MPL-2.0"
    package_type = "library"
    settings: Any = ("os", "arch", "compiler", "build_type")
    options = {"shared": [True, False]}
    default_options = {"shared": False}

    def _checkout(self) -> Path:
        return Path(self.recipe_folder).parents[1]

    def set_version(self) -> None:
        found = re.search(r"project\(DagCholesky VERSION (\S+)", (self._checkout() / "CMakeLists.txt").read_text())
        if found is None:
            raise ConanException("CMakeLists.txt names no version")
        self.version = found[1]

    def export_sources(self) -> None:
        for pattern in ("CMakeLists.txt", "COPYING", "Eigen/*", "bench/*", "cmake/*", "src/*"):
            copy(self, pattern, str(self._checkout()), self.export_sources_folder)

    def requirements(self) -> None:
        self.requires("eigen/[>=3.4.0 <6]", transitive_headers=True)
        self.requires("highway/[>=1.0.3 <2]")
        # oneTBB accepts no other hwloc.
        self.requires("hwloc/[>=2.9 <3]", options={"shared": True})
        self.requires("metis/[>=5.1.0 <6]")
        self.requires("onetbb/[>=2021.8]")
        self.requires("openblas/[>=0.3.21 <1]")

    def validate_build(self) -> None:
        if self.settings.get_safe("compiler.cppstd"):
            check_min_cppstd(self, 17)

    def layout(self) -> None:
        cmake_layout(self)

    def generate(self) -> None:
        toolchain = CMakeToolchain(self)
        # Conan's libraries lie in its cache, where a deployed program could not load them from.
        toolchain.cache_variables["DAGCHOLESKY_LINK_DIRECTLY"] = True
        toolchain.cache_variables["BUILD_TESTING"] = False
        for part in ("BUILD_PROGRAM", "WITH_MPI", "WITH_OPENMP", "WITH_STARPU"):
            toolchain.cache_variables[f"DAGCHOLESKY_{part}"] = "OFF"
        # Conan's metis.h leaves the width of its types to the user, and its hwy needs to be told if it is shared.
        for library in ("metis", "highway"):
            for definition in self.dependencies[library].cpp_info.aggregated_components().defines:
                name, _, value = definition.partition("=")
                if name.endswith("TYPEWIDTH") or name.startswith("HWY_"):
                    toolchain.preprocessor_definitions[name] = value or "1"
        toolchain.generate()
        CMakeDeps(self).generate()

    def build(self) -> None:
        cmake = CMake(self)
        cmake.configure()
        cmake.build()

    def package(self) -> None:
        CMake(self).install()
        copy(self, "COPYING", self.source_folder, str(Path(self.package_folder, "licenses")))
        for folder in ("lib/cmake", "lib/pkgconfig", "share"):
            rmdir(self, str(Path(self.package_folder, folder)))

    def package_info(self) -> None:
        self.cpp_info.set_property("cmake_file_name", "DagCholesky")
        self.cpp_info.set_property("cmake_target_name", "DagCholesky::DagCholesky")
        self.cpp_info.includedirs = ["include/dagcholesky"]
        self.cpp_info.libs = ["dagcholesky"]
        if self.settings.os == "Linux":
            self.cpp_info.system_libs = ["dl", "m", "pthread"]
