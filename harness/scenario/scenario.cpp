#include "harness/scenario/scenario.hpp"

#include <limits>
#include <utility>

#include "harness/scenario/sections.hpp"
#include "harness/text/line_reader.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

using scenario_file::Setting;
using scenario_file::Settings;

constexpr std::size_t max_scenario_bytes = std::size_t{4} << 20;
constexpr double max_delay_ms = 3'600'000;

void read_target(Settings& settings, Scenario& scenario) {
  if (const Setting* port = settings.peek("port"); port != nullptr && port->key == "port") {
    port->fail("cannot be in a scenario, so that no file can move a machine; use --port");
  }
  const Setting* target = settings.take("target");
  const Setting* firmware = settings.take("firmware");
  settings.choice("target", scenario.target, {"sim", "emu", "hil"});
  if (firmware == nullptr) return;
  scenario.firmware = firmware->existing_file();
  if (scenario.target != TargetKind::sim) return;
  if (target != nullptr && (target->overrides || !firmware->overrides)) {
    target->fail("is sim, which runs only our core; use emu for a firmware file");
  }
  scenario.target = TargetKind::emu;
}

// Whether the settings name a job.
bool read_job(Settings& settings, Scenario& scenario) {
  const Setting* file = settings.take("job");
  const Setting* text = settings.take("gcode");
  if (file != nullptr && text != nullptr) {
    if (file->overrides == text->overrides) text->fail("and job are both given; keep one");
    (file->overrides ? text : file) = nullptr;
  }
  if (file != nullptr) scenario.job = {file->existing_file()};
  if (text != nullptr) scenario.job = {text->origin.file, text->text(), text->lines_before};
  return file != nullptr || text != nullptr;
}

void read_link(Settings& settings, LinkSettings& link) {
  settings.number("link.latency_ms", link.latency_ms, 0, max_delay_ms);
  settings.number("link.jitter_ms", link.jitter_ms, 0, max_delay_ms);
  settings.number("link.drop_rate", link.drop_rate, 0, 1);
  settings.number("link.corrupt_rate", link.corrupt_rate, 0, 1);
}

void read_host(Settings& settings, HostSettings& host) {
  constexpr std::uint32_t most_in_flight = 10'000;
  constexpr std::uint32_t full_blend = 100;
  settings.choice("host.window", host.window, {"accepted", "completed"});
  settings.choice("host.refill", host.refill, {"capacity", "low_water"});
  settings.whole("host.burst", host.burst, 1, most_in_flight);
  settings.whole("host.min_depth", host.min_depth, 1, most_in_flight);
  settings.number("host.tick_ms", host.tick_ms, 0.001, max_delay_ms);
  settings.number("host.feed_lines_per_s", host.feed_lines_per_s, 0, 1e9);
  settings.whole("host.telemetry_ms", host.telemetry_ms, 0, 60'000);
  settings.number("host.timeout_s", host.timeout_s, 0.001, max_simulated_s);
  if (const Setting* blend = settings.take("host.blend")) {
    const std::string word = upper_case(blend->value);
    Setting percent = *blend;
    if (word.starts_with("CNT")) percent.value = skip_blanks(std::string_view(word).substr(3));
    host.blend = word == "FINE" ? 0 : percent.whole(0, full_blend);
  }
  const Setting* capacity = settings.take("host.capacity");
  if (capacity != nullptr && capacity->value == "auto") {
    host.capacity = host.blend == 0 ? 1 : host.blend <= full_blend / 2 ? 5 : 8;
  } else if (capacity != nullptr) {
    host.capacity = capacity->whole(1, most_in_flight);
  }
}

void read_limits(Settings& settings, Limits& limits) {
  constexpr double most = 1e9;
  constexpr double longest_window_ms = 10'000;
  settings.number("limits.position_steps", limits.position_steps, 0, most);
  settings.number("limits.path_steps", limits.path_steps, 0, most);
  settings.number("limits.speed_percent", limits.speed_percent, -100, most);
  settings.number("limits.speed_window_ms", limits.speed_window_ms, 0.1, longest_window_ms);
  settings.number("limits.acceleration_percent", limits.acceleration_percent, -100, most);
  settings.number("limits.acceleration_window_ms", limits.acceleration_window_ms, 0.1,
                  longest_window_ms);
  settings.number("limits.step_gap_ratio", limits.step_gap_ratio, 1, most);
  settings.number("limits.follow_error_steps", limits.follow_error_steps, 0, most);
  settings.number("limits.output_late_ms", limits.output_late_ms, 0, max_delay_ms);
  settings.number("limits.output_after_halt_ms", limits.output_after_halt_ms, 0, max_delay_ms);
  settings.number("limits.stop_latency_ms", limits.stop_latency_ms, 0, max_delay_ms);
}

void read_rmi(Settings& settings, RmiSettings& rmi) {
  constexpr double highest_number = 255;
  const auto integer = [&](const char* name, std::optional<int>& value, double least, double most) {
    const Setting* setting = settings.take(std::string("rmi.") + name);
    if (setting == nullptr) return;
    const double number = setting->number(least, most);
    value = static_cast<int>(number);
    if (*value != number) setting->fail("must be a whole number");
  };
  integer("frame", rmi.frame, 0, highest_number);
  integer("tool", rmi.tool, 0, highest_number);
  integer("group_mask", rmi.group_mask, 1, highest_number);
  integer("front", rmi.front, 0, 1);
  integer("up", rmi.up, 0, 1);
  integer("left", rmi.left, 0, 1);
  integer("flip", rmi.flip, 0, 1);
  integer("turn4", rmi.turn4, -8, 7);
  integer("turn5", rmi.turn5, -8, 7);
  integer("turn6", rmi.turn6, -8, 7);
  settings.number("rmi.w_deg", rmi.w_deg, -360, 360);
  settings.number("rmi.p_deg", rmi.p_deg, -360, 360);
  settings.number("rmi.r_deg", rmi.r_deg, -360, 360);
  if (const Setting* origin = settings.take("rmi.origin_mm")) {
    constexpr double far_mm = 1e6;
    const std::vector<Setting> xyz = origin->list();
    if (xyz.size() != 3) origin->fail("must be three numbers, such as [500, 0, 300]");
    rmi.origin_mm = {xyz[0].number(-far_mm, far_mm), xyz[1].number(-far_mm, far_mm),
                     xyz[2].number(-far_mm, far_mm)};
  }
}

void read_interrupt_cycles(Settings& settings, Scenario& scenario) {
  constexpr std::string_view table = "sim.interrupt_cycles.";
  constexpr std::uint32_t most_cycles = 120'000'000;
  for (const Setting* setting : settings.take_all(table)) {
    scenario.interrupt_cycles[setting->key.substr(table.size())] = setting->whole(0, most_cycles);
  }
}

// `job` is for settings that name none; without it they must.
Scenario build_scenario(Settings settings, const std::string& name, std::optional<JobSource> job,
                        const std::vector<std::string>& overrides) {
  for (const std::string& assignment : overrides) settings.read_override(assignment);
  if (const Setting* version = settings.take("version");
      version != nullptr && version->value != "1") {
    version->fail("is " + in_quotes(version->value) + ", and this stepbench reads version 1");
  }
  Scenario scenario{.name = name};
  if (const Setting* text = settings.take("description")) scenario.description = text->text();
  const bool names_job = read_job(settings, scenario);
  read_target(settings, scenario);
  settings.whole("seed", scenario.seed, 0, std::numeric_limits<std::uint64_t>::max());
  settings.number("time_limit_s", scenario.time_limit_s, 0.001, max_simulated_s);
  read_machine(settings, scenario);
  read_drivers(settings, scenario);
  read_link(settings, scenario.link);
  read_host(settings, scenario.host);
  read_limits(settings, scenario.limits);
  read_rmi(settings, scenario.rmi);
  read_interrupt_cycles(settings, scenario);
  read_expect(settings, scenario);
  read_events(settings, scenario);  // last, as it refuses the keys that are left
  if (!names_job) {
    if (!job) throw InputError(name, 0, R"(has no job; add job = "FILE" or gcode = """...""")");
    scenario.job = std::move(*job);
  }
  return scenario;
}

Scenario read_scenario(LineReader lines, const std::filesystem::path& path,
                       const std::vector<std::string>& overrides) {
  Settings settings;
  settings.read_toml(lines.rest(max_scenario_bytes), path);
  return build_scenario(std::move(settings), path.string(), std::nullopt, overrides);
}

}  // namespace

Scenario load_scenario(const std::filesystem::path& input,
                       const std::vector<std::string>& overrides) {
  LineReader lines(input);
  if (lower_case(input.extension().string()) == ".toml") {
    return read_scenario(std::move(lines), input, overrides);
  }
  return build_scenario({}, input.string(), JobSource{input}, overrides);
}

Scenario parse_scenario(std::string_view text, const std::filesystem::path& path,
                        const std::vector<std::string>& overrides) {
  return read_scenario(LineReader(text, path.string()), path, overrides);
}

Scenario default_scenario(const std::vector<std::string>& overrides) {
  return build_scenario({}, "", JobSource{"G-code", ""}, overrides);
}

}  // namespace stepbench::harness
