# Runs the benchmark on a small problem, and checks that its three outputs tell the same story.
file(REMOVE table.md chart.svg)
execute_process(
  COMMAND ${BENCHMARK} --problems=smooth --size=14 --runs=1 --solvers=regionmg,pfmg-skip
    --markdown=table.md --chart=chart.svg
  OUTPUT_VARIABLE printed RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "The benchmark ended with ${status}:\n${printed}")
endif()
file(READ table.md table)
file(READ chart.svg chart)

function(expect text pattern)
  if(NOT text MATCHES "${pattern}")
    message(FATAL_ERROR "No match for '${pattern}' in:\n${text}")
  endif()
  set(found "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

foreach(solver regionmg regionmg-fast pfmg-skip)
  expect("${printed}" " ${solver}( +[0-9]+ +[0-9.]+ +[0-9.]+ +[0-9.]+ +[0-9.]+) ")
  string(REGEX REPLACE " +" " [|] " cells "${found}")
  expect("${table}" "[|] ${solver}${cells} [|]")
endforeach()
expect("${printed}" "[0-9]+%\n")
expect("${table}" "[0-9]+% [|]\n")
expect("${chart}" "^<svg .*>smooth 14x14x14<.*>against pfmg-skip<.*<rect .*<rect .*</svg>\n$")
