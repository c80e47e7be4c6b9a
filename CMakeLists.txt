cmake_minimum_required(VERSION 3.18)
project(sto CXX)

option(STO_WERROR "Treat compiler warnings as errors" $ENV{STO_WERROR})
option(STO_SANITIZE "Instrument with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion)
if(STO_WERROR)
  add_compile_options(-Werror)
endif()
if(STO_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-Og -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# SWI-Prolog's own swipl.cmake aborts on 9.0.4, so ask the executable.
find_program(SWIPL swipl REQUIRED)
execute_process(COMMAND ${SWIPL} --dump-runtime-variables
                OUTPUT_VARIABLE swipl_variables RESULT_VARIABLE swipl_status)
if(NOT swipl_status EQUAL 0)
  message(FATAL_ERROR "Cannot run ${SWIPL}: ${swipl_status}")
endif()
foreach(name PLBASE PLARCH PLVERSION PLSOEXT)
  string(REGEX MATCH "${name}=\"([^\"]*)\"" _ "${swipl_variables}")
  set(${name} "${CMAKE_MATCH_1}")
endforeach()
if(PLVERSION LESS 90004)
  message(FATAL_ERROR "sto needs SWI-Prolog 9.0.4 or later, and ${SWIPL} is ${PLVERSION}")
endif()
find_path(SWIPL_${PLVERSION}_INCLUDE_DIR SWI-Prolog.h REQUIRED
          HINTS ${PLBASE}/include $ENV{SWIPL_INCLUDE_DIRS})

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS c_src/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/c_src/swipl/[^/]*$")
add_library(sto_core STATIC ${core_sources})
target_include_directories(sto_core PUBLIC c_src)

file(GLOB glue_sources CONFIGURE_DEPENDS c_src/swipl/*.cpp)
add_library(sto MODULE ${glue_sources})
target_include_directories(sto SYSTEM PRIVATE ${SWIPL_${PLVERSION}_INCLUDE_DIR})
target_link_libraries(sto PRIVATE sto_core)
# The C interface differs between versions: the name keeps one from loading another's build.
set_target_properties(sto PROPERTIES PREFIX "" OUTPUT_NAME sto-${PLVERSION} SUFFIX .${PLSOEXT})
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_compile_options(sto PRIVATE -fno-plt)  # The hook is mostly calls into the engine.
elseif(APPLE)
  target_link_options(sto PRIVATE -undefined dynamic_lookup)
endif()

if(STO_SANITIZE)
  # Prolog itself is not instrumented, so the runtime must be there before it starts. So must
  # libstdc++, or the runtime finds no __cxa_throw to wrap.
  foreach(runtime asan stdc++)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=lib${runtime}.so
                    OUTPUT_VARIABLE file OUTPUT_STRIP_TRAILING_WHITESPACE)
    list(APPEND runtimes ${file})
  endforeach()
  list(JOIN runtimes ":" runtimes)
  set(sanitizer_environment LD_PRELOAD=${runtimes} UBSAN_OPTIONS=print_stacktrace=1
      ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:use_sigaltstack=0:quarantine_size_mb=32)
endif()

# The Prolog side, as .qlf files beside the foreign library. Without them it loads from source.
file(GLOB_RECURSE prolog_sources CONFIGURE_DEPENDS prolog/*.pl)
set(compiled ${PROJECT_BINARY_DIR}/compiled)
add_custom_command(
  OUTPUT ${compiled}/built DEPENDS sto scripts/compile.pl ${prolog_sources} VERBATIM
  COMMAND ${CMAKE_COMMAND} -E env STO_LIBRARY=$<TARGET_FILE:sto> ${sanitizer_environment}
          ${SWIPL} -f none --no-packs --on-error=status -g compile:main -t halt
          ${PROJECT_SOURCE_DIR}/scripts/compile.pl -- ${compiled})
add_custom_target(sto_prolog ALL DEPENDS ${compiled}/built)

install(DIRECTORY ${compiled} DESTINATION ${PROJECT_SOURCE_DIR}/lib/${PLARCH})
install(PROGRAMS $<TARGET_FILE:sto> DESTINATION ${PROJECT_SOURCE_DIR}/lib/${PLARCH}
        RENAME sto.${PLSOEXT})
# pack_install copies a directory without the permissions of its files.
install(CODE "execute_process(COMMAND chmod +x [[${PROJECT_SOURCE_DIR}/app/sto.pl]])")

enable_testing()
add_subdirectory(test)
