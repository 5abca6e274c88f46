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

step(${SCRATCH}/moved/bin/regionmg --problem=laplace --size=20)
step(${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR} -B ${SCRATCH}/build -G ${GENERATOR}
  -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_PREFIX_PATH=${SCRATCH}/moved -DWITH_MESH=${WITH_MESH})
step(${CMAKE_COMMAND} --build ${SCRATCH}/build)
step(${LAUNCHER} 2 ${SCRATCH}/build/app)
if(EXISTS ${SCRATCH}/build/forest_app)
  step(${LAUNCHER} 2 ${SCRATCH}/build/forest_app)
endif()
if(WITH_MESH)
  step(${LAUNCHER} 2 ${SCRATCH}/build/mesh_app ${SCRATCH}/gear.exo)
endif()
