# Builds the core to WebAssembly under emcmake, and otherwise natively with its tests.
cmake_minimum_required(VERSION 3.20)
project(qubo_meg LANGUAGES CXX)

option(QUBO_MEG_SANITIZE "Build natively with ASan and UBSan" OFF)
option(QUBO_MEG_FUZZ "Build the libFuzzer targets; needs Clang" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Eigen is headers alone, so the host's copy serves the wasm build too.
find_path(EIGEN_INCLUDE_DIR Eigen/Core REQUIRED NO_CMAKE_FIND_ROOT_PATH PATH_SUFFIXES eigen3
          HINTS ENV EIGEN_INCLUDE_DIR PATHS /usr/include /usr/local/include /opt/homebrew/include)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS wasm/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/wasm/bindings/")
add_library(core STATIC ${core_sources})
target_include_directories(core PUBLIC wasm)
target_include_directories(core SYSTEM PUBLIC ${EIGEN_INCLUDE_DIR})
target_compile_definitions(core PUBLIC EIGEN_DONT_VECTORIZE EIGEN_MPL2_ONLY EIGEN_NO_IO)
target_compile_options(core PUBLIC -Wall -Wextra -Wno-missing-field-initializers -fno-math-errno
                                   -ffp-contract=off -ffile-prefix-map=${CMAKE_SOURCE_DIR}/=)
target_precompile_headers(core PUBLIC <Eigen/Core> <Eigen/Geometry> <functional> <map> <optional> <string>)

# Each folder is compiled as one unit, which instantiates Eigen's templates once and saves half of
# the time. So the names that are private to a file must differ within its folder.
function(compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(group ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()
compile_by_folder(core)

if(EMSCRIPTEN)
  target_compile_definitions(core PUBLIC NDEBUG)
  target_compile_options(core PUBLIC -O3 -msimd128 -fwasm-exceptions)
  file(GLOB binding_sources CONFIGURE_DEPENDS wasm/bindings/*.cpp)
  add_executable(module ${binding_sources})
  target_link_libraries(module PRIVATE core)
  compile_by_folder(module)
  # Without dynamic execution, the page's content security policy need not allow eval.
  target_link_options(module PRIVATE -O3 -msimd128 -fwasm-exceptions --bind -sMODULARIZE -sEXPORT_ES6
                      -sENVIRONMENT=web,worker -sALLOW_MEMORY_GROWTH -sDYNAMIC_EXECUTION=0 -sFILESYSTEM=0)
  # Emscripten renamed this setting, and lowered its default to 64 kB, in 3.1.27.
  if(EMSCRIPTEN_VERSION VERSION_GREATER_EQUAL 3.1.27)
    target_link_options(module PRIVATE -sSTACK_SIZE=5MB)
  endif()
  set_target_properties(module PROPERTIES OUTPUT_NAME core
                        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_SOURCE_DIR}/shared/generated)
  return()
endif()

# The tests are small, so they are not optimised: compiling would take longer than it saves.
if(QUBO_MEG_SANITIZE OR QUBO_MEG_FUZZ)
  target_compile_options(core PUBLIC -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(core PUBLIC -fsanitize=address,undefined)
endif()

# These checks of every pointer take two fifths of the compile, and ASan still stops a bad access.
if(QUBO_MEG_SANITIZE AND NOT QUBO_MEG_FUZZ AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  target_compile_options(core PUBLIC -fno-sanitize=null,alignment,pointer-overflow,vptr,object-size
                                     --param=asan-instrumentation-with-call-threshold=0)
endif()

if(QUBO_MEG_FUZZ)
  # The readers and what they need, since the rest would only slow the build.
  list(FILTER core_sources INCLUDE REGEX "/wasm/(io/|head/(cap|mesh|montage)|linalg/(blocks|dense|order))")
  set_target_properties(core PROPERTIES SOURCES "${core_sources}")
  target_compile_options(core PUBLIC -O1 -fsanitize=fuzzer-no-link)
  find_package(ZLIB REQUIRED)
  # A target for each folder of wasm/io, from `recognizes` and `read` in the header of its name.
  file(GLOB formats CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR}/wasm/io wasm/io/*)
  list(FILTER formats EXCLUDE REGEX "[.]")
  foreach(format IN LISTS formats)
    add_executable(fuzz_${format} tests/fuzz/fuzz_reader.cpp)
    target_compile_definitions(fuzz_${format} PRIVATE FUZZED_FORMAT=${format}
                               FUZZED_HEADER="io/${format}/${format}.h")
    target_link_libraries(fuzz_${format} PRIVATE core ZLIB::ZLIB)
    target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_${format} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
  endforeach()
  return()
endif()

find_package(GTest REQUIRED)
file(GLOB test_sources CONFIGURE_DEPENDS tests/core/*.cpp)
add_executable(core_tests ${test_sources})
target_link_libraries(core_tests PRIVATE core GTest::gtest_main)
compile_by_folder(core_tests)

enable_testing()
add_test(NAME core COMMAND core_tests --gtest_brief=1)
