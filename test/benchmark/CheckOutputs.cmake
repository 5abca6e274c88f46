# Checks that the benchmark's outputs tell the same story, and its statistics on given times.
function(benchmark expected_status)
  execute_process(COMMAND ${BENCHMARK} ${ARGN} --markdown=table.md --chart=chart.svg
    OUTPUT_VARIABLE printed ERROR_VARIABLE printed RESULT_VARIABLE status)
  if(NOT status EQUAL expected_status)
    message(FATAL_ERROR "The benchmark ended with ${status}:\n${printed}")
  endif()
  file(READ table.md table)
  file(READ chart.svg chart)
  set(printed "${printed}" PARENT_SCOPE)
  set(table "${table}" PARENT_SCOPE)
  set(chart "${chart}" PARENT_SCOPE)
endfunction()

function(expect text pattern)
  if(NOT text MATCHES "${pattern}")
    message(FATAL_ERROR "No match for '${pattern}' in:\n${text}")
  endif()
  set(found "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

file(REMOVE table.md chart.svg results.txt)
benchmark(0 --problems=smooth --size=14 --runs=1 --solvers=regionmg,pfmg-skip --results=results.txt)
foreach(solver regionmg regionmg-fast pfmg-skip)
  expect("${printed}" " ${solver}( +[0-9]+ +[0-9.]+ +[0-9.]+ +[0-9.]+ +[0-9.]+) ")
  string(REGEX REPLACE " +" " [|] " cells "${found}")
  expect("${table}" "[|] ${solver}${cells} [|]")
endforeach()
expect("${printed}" "[0-9]+%\n")
expect("${printed}" "- RegionMG: [^\n]+\n- MueLu[^\n]+\n- hypre: [0-9]")
expect("${table}" "[0-9]+% [|]\n")
expect("${chart}" "^<svg .*>smooth 14x14x14<.*>against pfmg-skip<.*<rect .*<rect .*</svg>\n$")

# A second run adds to the first, and a third takes its peer from the second.
benchmark(0 --rows=bare-graded --size=10 --runs=0 --solvers=muelu-drop --results=results.txt)
benchmark(0 --rows=bare-graded --size=10 --runs=0 --peers-from=results.txt --results=results.txt)
expect("${chart}" ">graded 10x10x10, natural, bare<.*>against muelu-drop<.*>smooth 14x14x14<")
expect("${table}" "bare [|] regionmg [|][^\n]*\n[^\n]*\n[|]  [|] muelu-drop [^\n]*\n[|] smooth")

# The later standing counts. Round by round, the peer that lasted takes 6/2, 8/1 and 4/4 times as
# long as the drop-in, and 10/5 times when cold.
file(WRITE results.txt [[
problem "bare-ocean" "sea" 2 1000
solver "regionmg" 0 1 1 1 1 99 0 0 0 0
problem "bare-ocean" "sea" 2 1000
solver "regionmg" 0 0 1e-9 2 3 11 0 900 750 0.925
run 1 1
run 0.5 0.5
run 1 3
solver "runner-up" 1 0 1e-9 1 1 7 0 0 0 0
run 1 6
solver "winner" 1 0 1e-9 4 6 7 0 0 0 0
run 2 4
run 2 6
run 2 2
]])
benchmark(0 --report --results=results.txt --rows=bare)
expect("${table}" "---: [|] --- [|]\n[|] sea [|] 2 [|] 11 [|] 3.00 .1.00-8.00. [|] - [|] 2.00, - ")
expect("${table}" " [|] 92.5% [|] 0.75 [|] 6.000 [|] winner [|]\n\n")

file(APPEND results.txt "run 2 x\n")
benchmark(2 --report --results=results.txt)
expect("${printed}" "results.txt, line 14")
