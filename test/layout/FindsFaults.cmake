# Gives CheckLayout.cmake a tree that breaks each of its rules.
file(REMOVE_RECURSE ${SCRATCH})
file(WRITE ${SCRATCH}/packages/regionmg/src/CMakeLists.txt
  "set(layers support stencil policy solver)\nHEADERS solver/Public.hpp")

function(header path guard text)
  file(WRITE ${SCRATCH}/packages/${path} "#ifndef ${guard}\n#define ${guard}\n${text}\n#endif\n")
endfunction()

set(type "namespace RegionMG {\nstruct Lattice {}\n}  // namespace RegionMG")
header(regionmg/src/support/Ranks.hpp RANKS "#include <mpi.h>\n${type}")
header(regionmg/src/support/Upward.hpp UPWARD "#include \"Public.hpp\"")
header(regionmg/src/stencil/Box.hpp BOX "#include \"Ranks.hpp\"")
header(regionmg/src/policy/Rule.hpp RULE "#include <Tpetra_CrsMatrix.hpp>")
header(regionmg/src/solver/Public.hpp PUBLIC "#include \"Box.hpp\"")
header(regionmg/src/stray/Stray.hpp STRAY "")
header(mesh/src/Upward.hpp RULE "#include \"Box.hpp\"\n${type}")
file(WRITE ${SCRATCH}/packages/mesh/src/Bare.hpp "")

execute_process(
  COMMAND ${CMAKE_COMMAND} -DROOT=${SCRATCH} -P ${CMAKE_CURRENT_LIST_DIR}/CheckLayout.cmake
  RESULT_VARIABLE status ERROR_VARIABLE report)
foreach(fault "same file name" "same include guard" "same type" "no include guard" "no place"
    "later in the order" "is installed, but" "private to another" "Kokkos only" "no matrix")
  if(status EQUAL 0 OR NOT report MATCHES "${fault}")
    message(FATAL_ERROR "The check did not report \"${fault}\":\n${report}")
  endif()
endforeach()
