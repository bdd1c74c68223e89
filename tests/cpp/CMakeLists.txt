cmake_minimum_required(VERSION 3.16)
project(FlexionTests CXX)

find_package(Flexion REQUIRED)
find_package(Threads REQUIRED)
find_package(doctest REQUIRED)
find_library(STEP_TOOLKIT NAMES TKDESTEP TKSTEP HINTS ${Flexion_OCCT_LIB_DIR})
find_library(STEP_DOCUMENT_TOOLKIT NAMES TKDESTEP TKXDESTEP HINTS ${Flexion_OCCT_LIB_DIR})
find_library(IGES_TOOLKIT NAMES TKDEIGES TKIGES HINTS ${Flexion_OCCT_LIB_DIR})

add_compile_options(-Wall -Wextra -Werror)
link_libraries(Flexion::Flexion doctest::doctest Threads::Threads
               ${STEP_TOOLKIT} ${STEP_DOCUMENT_TOOLKIT} ${IGES_TOOLKIT} TKXSBase TKXCAF TKLCAF)

file(GLOB sources CONFIGURE_DEPENDS *.cpp ../rebuild/*.cpp)
list(FILTER sources EXCLUDE REGEX "/real\\.cpp$")
add_executable(tests ${sources})
target_precompile_headers(tests PRIVATE support.hpp)
set_source_files_properties(main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
target_compile_options(tests PRIVATE -fsanitize=address)
target_link_options(tests PRIVATE -fsanitize=address)

# The sweeps over real parts spend their time in OpenCASCADE's allocations, which AddressSanitizer slows severalfold.
add_executable(sweeps ../rebuild/real.cpp)
target_compile_definitions(sweeps PRIVATE DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN)
