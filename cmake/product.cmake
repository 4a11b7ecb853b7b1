# What the Python package ships under tschlab/_native.
add_executable(tsch-sim ${module}/sim/tsch-sim.cc)
target_link_libraries(tsch-sim PRIVATE tsch)
set_target_properties(tsch-sim tsch tsch-wifi PROPERTIES INSTALL_RPATH "$ORIGIN;$ORIGIN/../../ns3/lib64")
target_link_options(tsch PRIVATE LINKER:-Bsymbolic-functions)

# The library then names no folder of this build, so ci/reuse-object can give it to another.
set_target_properties(tsch PROPERTIES BUILD_WITH_INSTALL_RPATH ON)
add_custom_command(
  OUTPUT catalog.json
  COMMAND ${CMAKE_COMMAND} -E env "LD_LIBRARY_PATH=${ns3_root}/lib64:$ENV{LD_LIBRARY_PATH}"
          $<TARGET_FILE:tsch-sim> --catalog > catalog.json
  DEPENDS tsch-sim tsch
  VERBATIM)

add_custom_target(catalog ALL DEPENDS catalog.json)
install(TARGETS tsch-sim tsch tsch-wifi DESTINATION tschlab/_native)
install(FILES ${PROJECT_BINARY_DIR}/catalog.json ${PROJECT_BINARY_DIR}/versions.json DESTINATION tschlab/_native)
install(DIRECTORY scenarios DESTINATION tschlab PATTERN __pycache__ EXCLUDE PATTERN results EXCLUDE)
