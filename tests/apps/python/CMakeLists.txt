find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)

set(python_environment PYTHONPATH=${PROJECT_BINARY_DIR}/python PYTHONDONTWRITEBYTECODE=1
                       MULLION=$<TARGET_FILE:mullion> MULLION_DATA_DIR=${MULLION_DATA_DIR})
foreach(suite datasets distributed geopandas indexes interpreter manual real_data)
  add_test(NAME Python.${suite}
           COMMAND ${Python_EXECUTABLE} -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_${suite}.py)
  set_tests_properties(Python.${suite} PROPERTIES ENVIRONMENT "${python_environment}" TIMEOUT 900)
endforeach()
set_tests_properties(Python.real_data PROPERTIES SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")

add_test(NAME Python.InstallsWithPip COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${Python_EXECUTABLE})
set_tests_properties(Python.InstallsWithPip PROPERTIES LABELS package
                     ENVIRONMENT CMAKE_TOOLCHAIN_FILE=${PROJECT_BINARY_DIR}/tests/reuse_objects.cmake)
