# Programs written for release 0.1.0: its examples, and one for each library's installed headers.
# test/consumer builds and runs them against an installation. They must keep working as they are,
# so never edit them; add new ones for a new release.
enable_testing()

function(add_program source library)
  get_filename_component(name ${source} NAME_WE)
  if(TARGET RegionMG::${library})
    add_executable(released_${name} ${source})
    target_link_libraries(released_${name} PRIVATE RegionMG::${library})
    add_test(NAME ${name} COMMAND ${LAUNCHER} 2 $<TARGET_FILE:released_${name}> ${ARGN})
  endif()
endfunction()

set(example ${CMAKE_CURRENT_SOURCE_DIR}/example)
add_program(example/poisson.cpp RegionMG)
add_program(example/parts.cpp RegionMG)
add_program(example/fast.cpp RegionMG)
add_program(example/adaptive.cpp Forest)
add_program(Library.cpp RegionMG ${example}/muelu.xml)
add_program(Mesh.cpp Mesh gear.exo)
add_program(Forest.cpp Forest)
add_program(Stratimikos.cpp Stratimikos ${example}/stratimikos/solver.xml)

add_test(NAME hybrid COMMAND ${PROGRAM} --problem=projection --size=16 --xml=${example}/hybrid.xml)
foreach(name muelu ssamg-base ssamg-hybrid ssamg-opt ssamg-skip)
  add_test(NAME ${name} COMMAND ${PROGRAM} --problem=cubes --size=8 --xml=${example}/${name}.xml)
endforeach()
