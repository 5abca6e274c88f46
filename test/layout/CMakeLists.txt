get_filename_component(root ${CMAKE_CURRENT_SOURCE_DIR}/../.. ABSOLUTE)
add_test(NAME regionmg_layout
  COMMAND ${CMAKE_COMMAND} -DROOT=${root} -P ${CMAKE_CURRENT_SOURCE_DIR}/CheckLayout.cmake)
add_test(NAME regionmg_layout_check_finds_faults
  COMMAND ${CMAKE_COMMAND} -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/faulty
    -P ${CMAKE_CURRENT_SOURCE_DIR}/FindsFaults.cmake)
set_tests_properties(regionmg_layout regionmg_layout_check_finds_faults
  PROPERTIES LABELS ${PACKAGE_NAME})
