# The linker keeps one copy of each weak symbol. If that is the AVX-512 copy, the baseline
# path dies on an older CPU while every test passes on the build machine.
execute_process(COMMAND "${NM}" --defined-only ${OBJECTS} OUTPUT_VARIABLE symbols
                COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "[0-9a-f]+ [WVu] [^\n]+" weak "${symbols}")
if(weak)
  list(JOIN weak "\n" weak)
  message(FATAL_ERROR "cpp/simd must use no template or inline function from outside it. "
                      "Weak symbols:\n${weak}")
endif()
