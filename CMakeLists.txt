# Builds ns3-module/ against the ns3 wheel. ns3-module/CMakeLists.txt builds it in an ns-3 tree.
cmake_minimum_required(VERSION 3.20)
project(tschlab LANGUAGES CXX)

option(TSCH_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)
option(TSCH_TESTS "Build the C++ tests and examples under the sanitizers, instead of the product" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(module ${PROJECT_SOURCE_DIR}/ns3-module)
include(${module}/sources.cmake)
include(cmake/ns3-wheel.cmake)
include(cmake/headers.cmake)

# Finding a slot's cell counts bits. pyarrow needs a processor with POPCNT anyway.
add_compile_options(-Wall -Wextra -fno-semantic-interposition -mpopcnt ${tsch_float_options})
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  # Clang 19 finds one inside std::stable_sort of GCC 12's library.
  add_compile_options(-Wno-deprecated-declarations)
endif()
if(TSCH_WARNINGS_AS_ERRORS OR TSCH_TESTS)
  add_compile_options(-Werror)
endif()
if(TSCH_TESTS)
  add_compile_options(-g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
else()
  include(CheckIPOSupported)
  check_ipo_supported(RESULT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
endif()

file(GLOB sim_sources CONFIGURE_DEPENDS RELATIVE ${module} ${module}/sim/*.cc)
file(GLOB sim_headers CONFIGURE_DEPENDS RELATIVE ${module} ${module}/sim/*.h)
set(wifi_stack model/interference/tsch-wifi-stack-link.cc)
set(library_sources ${tsch_sources} ${sim_sources})
list(REMOVE_ITEM library_sources ${wifi_stack} sim/tsch-sim.cc)
list(TRANSFORM library_sources PREPEND ${module}/)

add_library(tsch SHARED ${library_sources})
publish_headers(tsch ${module} ${tsch_headers} ${sim_headers})
# The headers that need no ns-3 include each other by their bare names.
target_include_directories(tsch PUBLIC ${module}/model/common)
link_ns3(tsch core network mobility propagation spectrum lr-wpan)
target_link_libraries(tsch PRIVATE ${CMAKE_DL_LIBS})
target_precompile_headers(tsch PRIVATE <ns3/boolean.h> <ns3/double.h> <ns3/enum.h> <ns3/mobility-model.h>
                          <ns3/net-device.h> <ns3/node-container.h> <ns3/object-factory.h> <ns3/simulator.h>
                          <ns3/string.h> <ns3/traced-callback.h> <ns3/uinteger.h> <ns3/vector.h> <algorithm>
                          <deque> <numeric> <optional> <queue> <ranges> <set> <span> <unordered_map>)
include(cmake/model-version.cmake)

# Apart, because ns-3's Wi-Fi library takes longer to load than most runs take.
add_library(tsch-wifi SHARED ${module}/${wifi_stack})
target_link_libraries(tsch-wifi PUBLIC tsch)
link_ns3(tsch-wifi wifi)

if(TSCH_TESTS)
  include(cmake/tests.cmake)
else()
  include(cmake/unity.cmake)
  include(cmake/product.cmake)
endif()
