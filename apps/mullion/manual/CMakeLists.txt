add_executable(generate-manual generate.cpp)
mullion_configure(generate-manual)
target_link_libraries(generate-manual PRIVATE mullion_subcommands)
set_target_properties(generate-manual PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_custom_command(OUTPUT mullion.1.gz completion.bash
                   COMMAND generate-manual ${CMAKE_CURRENT_SOURCE_DIR}/mullion.1.in mullion.1
                   COMMAND generate-manual ${CMAKE_CURRENT_SOURCE_DIR}/completion.bash.in completion.bash
                   COMMAND gzip -9nf mullion.1
                   DEPENDS generate-manual mullion.1.in completion.bash.in VERBATIM)
add_custom_target(mullion_manual ALL DEPENDS mullion.1.gz completion.bash)

install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mullion.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/completion.bash RENAME mullion
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
