# Compiler flags for every target of the project.
include_guard(GLOBAL)
include(CheckCXXCompilerFlag)

# Trilinos is often compiled on a cluster's login node for other processors, so inside it RegionMG
# takes the instruction set from Trilinos's own flags unless it is told otherwise.
string(COMPARE EQUAL "${PROJECT_NAME}" "RegionMG" regionmg_outside_trilinos)
option(RegionMG_ENABLE_HOST_TUNING "Use the instruction set of the machine that compiles"
  ${regionmg_outside_trilinos})
option(RegionMG_WARNINGS_AS_ERRORS "Stop at the first compiler warning" OFF)
option(RegionMG_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

# Gives a target our warnings and the flags that its kernels need to vectorise, leaving out any
# that the compiler does not know. Only the sanitizers' libraries are passed on to its users.
function(regionmg_set_flags target)
  # Inside Trilinos the warnings are TriBITS's choice: its headers are not system headers there.
  set(flags)
  if(PROJECT_NAME STREQUAL "RegionMG")
    set(flags -Wall -Wextra)
  endif()
  list(APPEND flags -fopenmp-simd -fno-math-errno -fno-trapping-math)
  if(RegionMG_ENABLE_HOST_TUNING AND NOT RegionMG_SANITIZE)
    list(APPEND flags -march=native -mprefer-vector-width=512)
  endif()
  # Instrumented code sets off warnings that are false.
  if(RegionMG_WARNINGS_AS_ERRORS AND NOT RegionMG_SANITIZE AND -Wall IN_LIST flags)
    list(APPEND flags -Werror)
  endif()
  set(CMAKE_REQUIRED_QUIET ON)
  foreach(flag IN LISTS flags)
    string(MAKE_C_IDENTIFIER "RegionMG_HAVE${flag}" supported)
    check_cxx_compiler_flag(${flag} ${supported})
    if(${supported})
      target_compile_options(${target} PRIVATE ${flag})
    endif()
  endforeach()
  if(NOT RegionMG_SANITIZE)
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
    return()
  endif()
  # At -O3 the instrumented kernels take many times as long to compile.
  target_compile_options(${target} PRIVATE -O1 -g1 -fno-omit-frame-pointer
    -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  target_compile_definitions(${target} PRIVATE REGIONMG_SANITIZE)
  target_link_options(${target} PUBLIC -fsanitize=address,undefined)
endfunction()
