# Compiler flags for every target of the project.
include_guard(GLOBAL)
include(CheckCXXCompilerFlag)

option(RegionMG_ENABLE_HOST_TUNING "Use the instruction set of the machine that compiles" ON)
option(RegionMG_WARNINGS_AS_ERRORS "Stop at the first compiler warning" OFF)

# Gives a target our warnings and the flags that its kernels need to vectorise, leaving out any
# that the compiler does not know. Nothing is passed on to the target's users.
function(regionmg_set_flags target)
  set(flags -Wall -Wextra -fopenmp-simd -fno-math-errno -fno-trapping-math)
  if(RegionMG_ENABLE_HOST_TUNING)
    list(APPEND flags -march=native -mprefer-vector-width=512)
  endif()
  if(RegionMG_WARNINGS_AS_ERRORS)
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
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
endfunction()
