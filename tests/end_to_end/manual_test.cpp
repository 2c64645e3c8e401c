// Keeps the README and docs/ true. The language of a fenced block says what is done with it:
//   sh     is run, and must succeed; a line that ends in "# exits 1" must exit with that code
//   shell  needs hardware, a desktop or minutes: only its commands' and options' names are checked
//   toml   is read as a scenario if it has a job, and saved if its first line is "# NAME.toml"
// The blocks of a page run in order, in one scratch folder with a copy of scenarios/.
#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "harness/base/paths.hpp"
#include "harness/report/figures.hpp"
#include "harness/scenario/scenario.hpp"
#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

struct FencedBlock {
  std::string language;
  std::vector<std::string> lines;

  std::string text() const {
    std::string all;
    for (const std::string& line : lines) all += line + '\n';
    return all;
  }
};

std::vector<std::string> manual_pages() {
  std::vector<std::string> pages{"README.md"};
  for (const fs::directory_entry& entry : fs::directory_iterator(source_dir() / "docs")) {
    if (entry.path().extension() == ".md") pages.push_back("docs" / entry.path().filename());
  }
  std::ranges::sort(pages);
  return pages;
}

// Lines that end in a backslash are joined.
std::vector<FencedBlock> blocks_of(const std::string& page) {
  std::vector<FencedBlock> blocks;
  std::istringstream text(read_file(source_dir() / page));
  bool inside = false;
  for (std::string line; std::getline(text, line);) {
    for (std::string more; line.ends_with('\\') && std::getline(text, more); line += more) {
      line.pop_back();
    }
    if (const std::size_t fence = line.find_first_not_of(' ');
        fence != std::string::npos && line.compare(fence, 3, "```") == 0) {
      inside = !inside;
      if (inside) blocks.push_back({line.substr(fence + 3)});
    } else if (inside) {
      blocks.back().lines.push_back(line);
    }
  }
  return blocks;
}

std::string script_of(const FencedBlock& block) {
  const std::string mark = "# exits ";
  std::string script = "export HOME=$PWD\n";
  for (const std::string& line : block.lines) {
    const std::size_t at = line.find(mark);
    script += at == std::string::npos
                  ? line + '\n'
                  : fmt::format("code=0; {} || code=$?; test $code = {}\n", line.substr(0, at),
                                line.substr(at + mark.size(), 1));
  }
  return script;
}

void check_option_names(const std::string& line) {
  std::istringstream words(line);
  std::string help;
  for (std::string word; words >> word && word.front() != '#';) {
    if (word == "|" || word == "&" || word == "&&" || word == ":::") help.clear();
    if (help.empty() && (word == "stepbench" || word.ends_with("bin/stepbench")) && words >> word) {
      help = run_stepbench({word, "--help"}).out;
      if (word.front() != '-') {
        EXPECT_THAT(help, HasSubstr("Usage: stepbench " + word)) << line;
      }
    } else if (!help.empty() && word.starts_with("--")) {
      EXPECT_THAT(help, HasSubstr(word.substr(0, word.find('=')) + ' ')) << line;
    }
  }
}

class ManualPage : public Bench, public testing::WithParamInterface<std::string> {
 protected:
  void take_scenario(const FencedBlock& block) const {
    const std::string& first = block.lines.at(0);
    if (first.starts_with("# ") && first.ends_with(".toml"))
      folder.write(first.substr(2), block.text());
    bool has_job = false;
    for (const std::string& line : block.lines) {
      if (line.starts_with('[')) break;
      has_job |= line.starts_with("job ") || line.starts_with("gcode ");
      if (!line.starts_with("job ")) continue;
      const std::size_t start = line.find('"') + 1;
      const std::string job = line.substr(start, line.find('"', start) - start);
      if (!fs::exists(path(job))) folder.write(job, "G1 X10 F3000\n");
    }
    if (has_job) {
      EXPECT_NO_THROW(harness::parse_scenario(block.text(), path("shown.toml"))) << block.text();
    }
  }
};

TEST_P(ManualPage, ItsCommandsAndScenariosWork) {
  fs::copy(source_dir() / "scenarios", path("scenarios"), fs::copy_options::recursive);
  fs::create_directory_symlink(harness::program_dir().parent_path(), path("build"));
  for (const FencedBlock& block : blocks_of(GetParam())) {
    if (block.language == "toml") take_scenario(block);
    if (block.language == "shell") std::ranges::for_each(block.lines, check_option_names);
    if (block.language != "sh") continue;
    const Outcome outcome = shell(script_of(block));
    EXPECT_EQ(outcome.exit_code, 0) << block.text() << outcome.out << outcome.err;
  }
}

TEST_P(ManualPage, ItsLinksLeadToFiles) {
  const fs::path page = source_dir() / GetParam();
  std::string text = read_file(page);
  for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
    const std::string link = text.substr(at + 2, text.find_first_of("#)", at) - at - 2);
    if (link.find_first_of(": ") != std::string::npos) continue;
    EXPECT_TRUE(fs::exists(page.parent_path() / link)) << link;
  }
}

INSTANTIATE_TEST_SUITE_P(, ManualPage, testing::ValuesIn(manual_pages()));

TEST(Manual, ItDescribesEveryKeyOfTheReport) {
  const std::string page = read_file(source_dir() / "docs/reports.md");
  for (const std::string& key : harness::report_key_patterns()) {
    if (key.ends_with('*')) continue;
    const std::string last = key.substr(key.rfind('.') + 1);
    EXPECT_THAT(page, testing::ContainsRegex("[`.]" + last + "[`.[]")) << key;
  }
}

TEST(Manual, ItNamesEveryCommandAndEveryOptionOfRunAndSweep) {
  const std::string page = read_file(source_dir() / "docs/commands.md");
  std::istringstream names(
      run_shell("stepbench --help | sed -n '/^Subcommands/,/^$/s/^  \\([a-z]\\+\\) .*/\\1/p'\n"
                "stepbench run --help | grep -o -e '--[a-z-]*'\n"
                "stepbench sweep --help | grep -o -e '--[a-z-]*'")
          .out);
  int count = 0;
  for (std::string name; names >> name; ++count) {
    EXPECT_NE(page.find('`' + name), std::string::npos) << name;
  }
  EXPECT_GT(count, 40);
}

}  // namespace
}  // namespace stepbench::test
