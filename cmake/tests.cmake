# The C++ tests and examples. ci/test builds them apart from the product, under the sanitizers.
# Each file is compiled alone, as in an ns-3 tree. Compiled with its folder, it may lean on another.
list(TRANSFORM tsch_tests PREPEND ${module}/)
add_executable(tsch-tests ${module}/test/runner.cc ${tsch_tests})
target_link_libraries(tsch-tests PRIVATE -Wl,--no-as-needed tsch-wifi)
target_precompile_headers(tsch-tests PRIVATE <ns3/test.h>) # each includes that first

file(GLOB examples CONFIGURE_DEPENDS ${module}/examples/*.cc)
foreach(example ${examples})
  get_filename_component(name ${example} NAME_WE)
  add_executable(${name} ${example})
  target_link_libraries(${name} PRIVATE tsch)
  link_ns3(${name} internet internet-apps sixlowpan applications)
endforeach()

# Most of the suites' time goes into each slot's path, so that is optimised. The rest is not, as it
# would take longer to compile than it saves.
set(slot_sources ${library_sources})
list(FILTER slot_sources INCLUDE REGEX
     "/tsch-(slot-engine|slot-operation|schedule|cell-table|queues|mac|collision-medium).cc$")
add_library(tsch-slot OBJECT ${slot_sources})
set_target_properties(tsch-slot PROPERTIES POSITION_INDEPENDENT_CODE ON)
# GCC takes many a set variable for unset at this level.
target_compile_options(tsch-slot PRIVATE -Og $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
target_include_directories(tsch-slot PRIVATE $<TARGET_PROPERTY:tsch,INCLUDE_DIRECTORIES>)
link_ns3(tsch-slot)
get_target_property(other_sources tsch SOURCES)
list(REMOVE_ITEM other_sources ${slot_sources})
set_property(TARGET tsch PROPERTY SOURCES $<TARGET_OBJECTS:tsch-slot> ${other_sources})
