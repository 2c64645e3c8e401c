// stepbench list
#include <fmt/core.h>

#include <array>
#include <fstream>
#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/common/case_list.hpp"
#include "cli/common/output.hpp"
#include "harness/base/paths.hpp"
#include "harness/config/builtin.hpp"
#include "harness/report/figures.hpp"
#include "harness/report/wording.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/text/words.hpp"

namespace stepbench::cli {
namespace {

std::string opening_comment(const std::filesystem::path& file) {
  std::string line;
  std::getline(std::ifstream(file), line);
  return line.starts_with("# ") ? line.substr(2) : "";
}

std::string list_machines(const CaseOptions& /*options*/) {
  std::string text = "Machines, for --machine:\n";
  for (const std::string& name : harness::builtin_machines()) {
    text +=
        fmt::format("  {:<9} {}\n", name, opening_comment(harness::machine_folder.path_of(name)));
  }
  return text;
}

std::string list_drivers(const CaseOptions& /*options*/) {
  std::vector<harness::TextRow> rows{{"model"}};
  for (const auto& figure : harness::driver_figures) rows.back().emplace_back(figure.key);
  rows.back().emplace_back("active_edge");
  for (const std::string& name : harness::builtin_drivers()) {
    const harness::Driver driver = harness::load_driver(name);
    harness::TextRow& row = rows.emplace_back(1, name);
    for (const auto& figure : harness::driver_figures) {
      const double limit_ns = driver.*figure.member;
      row.push_back(limit_ns > 0 ? fmt::format("{}", limit_ns) : "-");
    }
    row.emplace_back(driver.active_edge == harness::ActiveEdge::rising ? "rising" : "falling");
  }
  return "Drivers, for --set driver.model=NAME (- is not known, and not checked):\n" +
         harness::text_table(rows, "  ");
}

std::string list_scenarios(const CaseOptions& /*options*/) {
  const auto folder = std::filesystem::weakly_canonical(harness::data_dir() / "scenarios");
  std::string text = fmt::format("Scenarios, in {}:\n", folder.string());
  for (const Case& one : cases_of({folder}, {})) {
    std::string about = harness::load_scenario(one.input).description;
    if (about.empty()) about = opening_comment(one.input);
    text += fmt::format("  {:<38} {}\n", one.input.lexically_relative(folder).string(), about);
  }
  return text;
}

std::string list_keys(const CaseOptions& /*options*/) {
  std::string text =
      "Keys of a report, for [expect] and --show (* is a name, or an index from 0):\n";
  for (const std::string& key : harness::report_key_patterns()) {
    if (key.starts_with("motors.") && !key.starts_with("motors.X.")) continue;
    text += fmt::format("  {}\n", key.starts_with("motors.") ? "motors.*" + key.substr(8) : key);
  }
  return text;
}

std::string list_config(const CaseOptions& options) {
  const harness::Machine machine = load_scenario({}, options).machine;
  std::string used;
  std::string passed_over;
  for (const harness::Config::Entry& entry : machine.config.entries()) {
    (entry.used ? used : passed_over) += fmt::format("  {:<48} {}\n", entry.key, entry.value);
  }
  std::string text =
      fmt::format("Keys of {} that the bench uses:\n{}\nKeys that it passes over:\n{}",
                  machine.name, used, passed_over.empty() ? "  none\n" : passed_over);
  for (const std::string& warning : machine.warnings) text += fmt::format("\nwarning: {}", warning);
  return machine.warnings.empty() ? text : text + '\n';
}

struct ListTopic {
  std::string_view name;
  std::string (*text)(const CaseOptions&);
  bool by_default;
};

constexpr std::array<ListTopic, 5> list_topics{{{"machines", list_machines, true},
                                                {"drivers", list_drivers, true},
                                                {"scenarios", list_scenarios, true},
                                                {"keys", list_keys, false},
                                                {"config", list_config, false}}};

struct ListArguments {
  std::string topic;
  CaseOptions options;
};

int list_topic(ListArguments& given) {
  if (given.topic.empty() && !given.options.machine.empty()) given.topic = "config";
  std::string text;
  std::vector<std::string> names;
  for (const ListTopic& topic : list_topics) {
    names.emplace_back(topic.name);
    if (given.topic.empty() ? !topic.by_default : given.topic != topic.name) continue;
    if (!text.empty()) text += '\n';
    text += topic.text(given.options);
  }
  if (text.empty()) {
    throw harness::InputError("list " + given.topic, 0,
                              "no such list; " + harness::suggestion_for(given.topic, names));
  }
  put(stdout, harness::printable(text));
  return conclude({}, {});
}

}  // namespace

Command list_command() {
  auto given = std::make_shared<ListArguments>();
  Command command{
      .name = "list",
      .summary = "List the built-in machines, drivers and scenarios",
      .footer =
          "Example:\n"
          "  stepbench list config --machine config.txt    which of its keys count here",
      .options = {{"WHAT", "", "machines, drivers, scenarios, keys (of a report) or config",
                   &given->topic}},
      .run = [given] { return list_topic(*given); }};
  command.add(machine_options(given->options));
  return command;
}

}  // namespace stepbench::cli
