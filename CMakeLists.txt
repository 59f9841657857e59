cmake_minimum_required(VERSION 3.21...4.0)
# A pip build makes the Python extension. Any other installs the kernels for C++ programs.
file(STRINGS pyproject.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(anisotropy VERSION ${version} LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
include(GNUInstallDirs)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
# Link-time optimisation could move wide instructions into code that every CPU runs.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

find_package(Threads REQUIRED)
if(SKBUILD)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 3 CONFIG REQUIRED)
  # Under build isolation only the build's own Python knows where Eigen's wheel went.
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "from importlib.metadata import distribution as d; print(d('cmeel-eigen').locate_file('cmeel.prefix'))"
    OUTPUT_VARIABLE eigen_prefix OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
find_package(Eigen3 REQUIRED NO_MODULE HINTS "${eigen_prefix}")

include_directories(cpp)
if(MSVC)
  add_compile_options(/W3 /bigobj /utf-8 /permissive- /Zc:preprocessor)
  # Since Visual Studio 17.10 a mutex otherwise crashes with an older msvcp140.dll, which another
  # package may have loaded first.
  add_compile_definitions(_DISABLE_CONSTEXPR_MUTEX_CONSTRUCTOR)
  set(loop_flags /openmp:experimental)
  set(avx2_flags /arch:AVX2)
  set(avx512_flags /arch:AVX512)
else()
  add_compile_options(-Wall -Wextra -fno-math-errno)
  set(loop_flags -fopenmp-simd -ffp-contract=fast -fno-exceptions)
  set(avx2_flags -mavx2 -mfma)
  set(avx512_flags -mavx512f -mavx512dq -mavx512vl -mfma -mprefer-vector-width=512)
endif()

option(ANISOTROPY_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
if(ANISOTROPY_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -O1 -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  # Guarding each of Eigen's temporaries doubles the time to build and to test.
  option(ANISOTROPY_SANITIZE_SCOPES "Also find uses of a variable after its scope" OFF)
  if(NOT ANISOTROPY_SANITIZE_SCOPES)
    add_compile_options(-fno-sanitize-address-use-after-scope)
  endif()
  add_link_options(${sanitizers})
endif()

file(GLOB sources CONFIGURE_DEPENDS cpp/*/*.cpp)
file(GLOB loop_sources CONFIGURE_DEPENDS cpp/simd/*.cpp)
file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
list(REMOVE_ITEM sources ${loop_sources} ${binding_sources})

add_library(kernels STATIC ${sources})
add_library(anisotropy::kernels ALIAS kernels)
set_target_properties(kernels PROPERTIES OUTPUT_NAME anisotropy_kernels)
target_link_libraries(kernels PUBLIC Eigen3::Eigen Threads::Threads)
target_compile_features(kernels PUBLIC cxx_std_20)
target_compile_definitions(kernels PRIVATE EIGEN_MPL2_ONLY)
# The headers include each other from their own root.
target_include_directories(kernels INTERFACE
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/cpp>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/anisotropy>")

# One unit for each folder: most of a file's time goes to pybind11's and Eigen's headers.
set_target_properties(kernels PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME topic)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${topic})
endforeach()

# Without this, every complex product calls a library routine that looks for infinities.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-fcx-limited-range ANISOTROPY_PLAIN_COMPLEX)
if(ANISOTROPY_PLAIN_COMPLEX)
  target_compile_options(kernels PRIVATE -fcx-limited-range)
endif()

set(variants baseline)
# The compiler's target, not the host's processor, so that cross builds choose rightly.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #if !defined(__x86_64__) && !defined(_M_X64)
  #error
  #endif
  int main() {}" ANISOTROPY_X86)
if(ANISOTROPY_X86)
  list(APPEND variants avx2 avx512)
  target_compile_definitions(kernels PRIVATE ANISOTROPY_X86)
endif()

foreach(variant IN LISTS variants)
  add_library(loops_${variant} OBJECT ${loop_sources})
  target_compile_definitions(loops_${variant} PRIVATE ANISOTROPY_VARIANT=${variant})
  target_compile_options(loops_${variant} PRIVATE ${loop_flags} ${${variant}_flags})
  target_sources(kernels PRIVATE $<TARGET_OBJECTS:loops_${variant}>)
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_NM)
    add_custom_command(
      TARGET kernels PRE_LINK VERBATIM
      COMMAND "${CMAKE_COMMAND}" "-DNM=${CMAKE_NM}" "-DOBJECTS=$<TARGET_OBJECTS:loops_${variant}>"
              -P "${CMAKE_CURRENT_SOURCE_DIR}/cmake/no_weak_symbols.cmake")
  endif()
endforeach()

if(SKBUILD)
  pybind11_add_module(_core ${binding_sources})
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(_core PRIVATE kernels)
  target_compile_definitions(_core PRIVATE EIGEN_MPL2_ONLY)
  install(TARGETS _core LIBRARY DESTINATION anisotropy)
else()
  include(cmake/install_kernels.cmake)
endif()
