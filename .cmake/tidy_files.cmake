# Lists in BUILD/tidy_files.txt what the build in BUILD compiles of our own code, for clang-tidy.
file(READ ${BUILD}/compile_commands.json commands)
string(REGEX MATCHALL "\"file\": \"[^\"]+\"" files "${commands}")
list(TRANSFORM files REPLACE "\"file\": \"(.+)\"" "\\1")
list(FILTER files EXCLUDE REGEX "_autogen/")
list(REMOVE_DUPLICATES files)
list(JOIN files "\n" text)
file(WRITE ${BUILD}/tidy_files.txt "${text}\n")
