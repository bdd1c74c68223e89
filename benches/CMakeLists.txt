cmake_minimum_required(VERSION 3.16)
project(FlexionBenchmarks CXX)
set(CMAKE_BUILD_TYPE Release)
add_compile_options(-Wall -Wextra -Werror)

find_package(Eigen3 REQUIRED NO_MODULE)
find_path(SUITESPARSE_INCLUDE SuiteSparseQR.hpp PATH_SUFFIXES suitesparse)
add_executable(peers peers.cpp)
# The peers get every instruction that this processor has. GCC 12 then warns inside its own AVX-512 header.
target_compile_options(peers PRIVATE -march=native -Wno-maybe-uninitialized)
target_include_directories(peers SYSTEM PRIVATE ${SUITESPARSE_INCLUDE})
target_link_libraries(peers PRIVATE Eigen3::Eigen spqr cholmod suitesparseconfig openblas)

find_package(Flexion REQUIRED)
find_library(STEP_TOOLKIT NAMES TKDESTEP TKSTEP HINTS ${Flexion_OCCT_LIB_DIR})
add_executable(parts parts.cpp)
target_link_libraries(parts PRIVATE Flexion::Flexion ${STEP_TOOLKIT} TKXSBase)

add_executable(edits edits.cpp)
target_link_libraries(edits PRIVATE Flexion::Flexion)

add_executable(commands commands.cpp)
target_link_libraries(commands PRIVATE Flexion::Flexion ${STEP_TOOLKIT} TKXSBase)
# Its bare read must not pay for loading libraries that only flexion needs.
target_link_options(commands PRIVATE LINKER:--as-needed)
