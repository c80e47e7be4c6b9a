set(prolog_environment STO_LIBRARY=$<TARGET_FILE:sto> ${sanitizer_environment})

function(add_prolog_test name)
  add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
           COMMAND ${SWIPL} -f none --no-packs --on-error=status --on-warning=status
                   -p library=${PROJECT_SOURCE_DIR}/prolog ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${prolog_environment}" TIMEOUT 1200)
endfunction()

add_prolog_test(smoke -g smoke:main -t halt test/smoke.pl)

# pack_install runs ctest, where nothing but SWI-Prolog can be counted on.
if(DEFINED ENV{SWIPL_PACK_VERSION})
  return()
endif()

file(GLOB prolog_tests CONFIGURE_DEPENDS test_*.pl)
if(STO_SANITIZE)
  list(FILTER prolog_tests EXCLUDE REGEX "/test_pack\\.pl$")  # It builds a library of its own.
  list(FILTER prolog_tests EXCLUDE REGEX "_suite\\.pl$")  # They start hundreds of processes.
endif()
foreach(file ${prolog_tests})
  get_filename_component(name ${file} NAME_WE)
  add_prolog_test(${name} -g run_tests -t halt ${file})
endforeach()

if(NOT STO_SANITIZE)
  set_tests_properties(test_engine_suite PROPERTIES COST 1000)  # The longest starts first.
endif()

if(STO_SANITIZE)
  # Prolog frees little at exit: a leak is the library's if its trace names one of its sources.
  string(REPLACE detect_leaks=0 detect_leaks=1 leak_environment "${prolog_environment}")
  set_tests_properties(
    test_hard_input PROPERTIES COST 1000 ENVIRONMENT "${leak_environment};LSAN_OPTIONS=exitcode=0"
    FAIL_REGULAR_EXPRESSION "/c_src/;ERROR: AddressSanitizer;runtime error:")
endif()

find_package(GTest)
file(GLOB cpp_tests CONFIGURE_DEPENDS cpp/*.cpp)
if(GTest_FOUND AND cpp_tests)
  add_executable(core_tests EXCLUDE_FROM_ALL ${cpp_tests})
  target_link_libraries(core_tests PRIVATE sto_core GTest::gtest_main)
  set_target_properties(core_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_test(NAME core_tests COMMAND core_tests --gtest_brief=1)
endif()
