// What users get from `cmake --install` and from the Debian package.
#include "harness/base/paths.hpp"
#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

class Installed : public Bench {
 protected:
  // Runs a script that must succeed, with the build folder in $build, and gives what it printed.
  std::string succeeds(const std::string& script) const {
    const Outcome outcome =
        shell("set -e; build='" + harness::program_dir().parent_path().string() + "'; source='" +
              source_dir().string() + "'\n" + script);
    EXPECT_EQ(outcome.exit_code, 0) << script << '\n' << outcome.out << outcome.err;
    return outcome.out;
  }

  void install() const {
    succeeds("cmake --install \"$build\" --prefix first; mv first 'my tools'");
  }

  // What bash offers for the last word.
  std::string completions(const std::string& words) const {
    return succeeds("set +e; . \"$source/cli/completion/stepbench.bash\"; COMP_WORDS=(stepbench " +
                    words +
                    "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))\n"
                    "_stepbench stepbench \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"\n"
                    "echo -n \"${COMPREPLY[*]}\"");
  }
};

TEST_F(Installed, ATreeThatWasMovedRunsFromItsOwnFiles) {
  install();
  folder.write("a.toml", passing_case);
  succeeds(
      "ln -s 'my tools/bin/stepbench' link; ./link run a.toml --machine corexy; ./link run a.toml "
      "--target emu");
  EXPECT_THAT(succeeds("./link list scenarios"), HasSubstr("my tools/share/stepbench/scenarios"));
  EXPECT_EQ(succeeds("find 'my tools' -type l"), "");
}

TEST_F(Installed, ThePackageHoldsTheProgramAndNamesItsLibraries) {
  succeeds(
      "cpack --config \"$build/CPackConfig.cmake\" -B . -D CPACK_DEBIAN_COMPRESSION_TYPE=zstd\n"
      "dpkg-deb --extract stepbench_*.deb root");
  EXPECT_THAT(succeeds("dpkg-deb --field stepbench_*.deb Depends"), HasSubstr("libsystemc"));
  folder.write("a.toml", passing_case);
  succeeds("root/usr/bin/stepbench run a.toml");
  EXPECT_TRUE(exists(path("root/usr/share/bash-completion/completions/stepbench")));
  EXPECT_EQ(exists(path("root/usr/share/applications/stepbench-gui.desktop")),
            exists(path("root/usr/bin/stepbench-gui")));
}

TEST_F(Installed, AnotherFirmwareLinksTheCoreAndPassesOnTheEmulator) {
  install();
  folder.write("other/CMakeLists.txt",
               read_file(source_dir() / "tests/install/other_firmware.cmake"));
  folder.write("a.toml", std::string(passing_case) + "expect.motors.X.pulses = 800\n");
  succeeds(
      "unset CXXFLAGS LDFLAGS\n"
      "cmake -S other -B other/build -G Ninja -DCMAKE_PREFIX_PATH=\"$PWD/my tools\"\n"
      "cmake --build other/build; stepbench run a.toml --firmware other/build/other.elf");
}

TEST_F(Installed, BashCompletesCommandsOptionsAndNames) {
  EXPECT_EQ(completions("sw"), "sweep");
  EXPECT_EQ(completions("run a.toml --ju"), "--junit");
  EXPECT_EQ(completions("run --machine co"), "corexy");
  EXPECT_EQ(completions("run --set driver.model = drv"), "drv8825");
  EXPECT_EQ(completions("run ''"), "");
}

}  // namespace
}  // namespace stepbench::test
