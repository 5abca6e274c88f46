# Installs the build tree, moves the installation, and uses its program and its package from there.
function(step)
  execute_process(COMMAND ${ARGN} RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "status ${status} from: ${ARGN}")
  endif()
endfunction()

file(REMOVE_RECURSE ${SCRATCH})
step(${CMAKE_COMMAND} --install ${BUILD_TREE} --prefix ${SCRATCH}/installed)
file(RENAME ${SCRATCH}/installed ${SCRATCH}/moved)

file(WRITE ${SCRATCH}/cache.cmake "set(LAUNCHER \"${LAUNCHER}\" CACHE STRING \"\")")
step(${CMAKE_COMMAND} -C ${SCRATCH}/cache.cmake -S ${CMAKE_CURRENT_LIST_DIR} -B ${SCRATCH}/build
  -G ${GENERATOR} -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_PREFIX_PATH=${SCRATCH}/moved
  -DCMAKE_CXX_COMPILER_LAUNCHER=${COMPILER_LAUNCHER} -DPROGRAM=${SCRATCH}/moved/bin/regionmg)
step(${CMAKE_COMMAND} --build ${SCRATCH}/build --parallel 2)
if(WITH_MESH AND NOT EXISTS ${SCRATCH}/build/compatibility/released_Mesh)
  message(FATAL_ERROR "the installed package lacks RegionMG::Mesh")
endif()
step(${CMAKE_COMMAND} -E chdir ${SCRATCH}/build ${CMAKE_CTEST_COMMAND} --output-on-failure)
