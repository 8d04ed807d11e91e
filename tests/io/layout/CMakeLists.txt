mullion_test(layout_files gds_test.cpp lefdef_test.cpp oasis_test.cpp opened.cpp source_test.cpp)
mullion_test(hostile_layouts hostile_test.cpp)
add_dependencies(hostile_layouts_test mullion)

# Debian keeps KLayout's module and libraries off the usual paths.
set(klayout_environment
    LD_LIBRARY_PATH=/usr/lib/klayout PYTHONPATH=/usr/lib/klayout/pymod PYTHONDONTWRITEBYTECODE=1
    MULLION=$<TARGET_FILE:mullion> MULLION_DATA_DIR=${MULLION_DATA_DIR})
foreach(suite test_formats.RandomLayouts test_formats.Samples
              test_real_chips.Def test_real_chips.Gds test_real_chips.Grid test_real_chips.Oasis
              test_real_chips.Searches)
  string(REGEX REPLACE ".*\\." "KLayout." name ${suite})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -m unittest -v ${suite}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/klayout)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${klayout_environment}"
                                          SKIP_REGULAR_EXPRESSION "OK \\(skipped")
endforeach()

add_test(NAME SampleChip.IsWhatItsGeneratorWrites
         COMMAND sh -ec "\"$0\" .; for file in chip.gds chip.def chip.lef chip.layers; do cmp $file \"$1/$file\"; done"
                 $<TARGET_FILE:generate-chip> ${PROJECT_SOURCE_DIR}/datasets)
