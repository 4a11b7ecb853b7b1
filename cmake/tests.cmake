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

# Most of the suites' time goes into each slot's path, so that is optimised. The rest is not, as it
# would take longer to compile than it saves.
set(slot_sources ${library_sources})
list(FILTER slot_sources INCLUDE REGEX "/model/(mac|engine)/[^/]*$|/tsch-collision-medium.cc$")
add_library(tsch-slot OBJECT ${slot_sources})
set_target_properties(tsch-slot PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# GCC takes many a set variable for unset at this level.
target_compile_options(tsch-slot PRIVATE -Og $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS)
  set_property(TARGET tsch-slot PROPERTY ${property} $<TARGET_PROPERTY:tsch,${property}>)
endforeach()
target_include_directories(tsch-slot SYSTEM PRIVATE ${ns3_root}/include)
get_target_property(other_sources tsch SOURCES)
list(REMOVE_ITEM other_sources ${slot_sources})
set_property(TARGET tsch PROPERTY SOURCES $<TARGET_OBJECTS:tsch-slot> ${other_sources})
