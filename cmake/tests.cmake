# The C++ tests and examples. ci/test builds them apart from the product, under the sanitizers.
list(TRANSFORM tsch_tests PREPEND ${module}/)
add_executable(tsch-tests ${module}/test/runner.cc ${tsch_tests})
target_link_libraries(tsch-tests PRIVATE -Wl,--no-as-needed tsch-wifi)

file(GLOB examples CONFIGURE_DEPENDS ${module}/examples/*.cc)
foreach(example ${examples})
  get_filename_component(name ${example} NAME_WE)
  add_executable(${name} ${example})
  target_link_libraries(${name} PRIVATE tsch)
  link_ns3(${name} internet internet-apps sixlowpan applications)
endforeach()

if(TSCH_PARSE_EACH_FILE)
  include(cmake/each-file.cmake)
endif()
