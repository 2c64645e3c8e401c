// The [[event]] tables: what happens to a run from outside.
#include <fmt/core.h>

#include <array>

#include "harness/scenario/sections.hpp"
#include "harness/text/line_reader.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

// In the order of Event::Kind.
constexpr std::array<std::string_view, 13> event_names{
    "pause",   "resume",           "stop",    "kill", "reset",        "link_down",
    "link_up", "block_interrupts", "set_pin", "send", "stop_reading", "hold",
    "release"};

}  // namespace

std::string_view event_name(Event::Kind kind) {
  return event_names.at(static_cast<std::size_t>(kind));
}

namespace scenario_file {
namespace {

constexpr std::string_view not_a_table =
    "an event is a table in double brackets, [[event]]; the first is event.1";
constexpr std::size_t max_events = 1000;
constexpr double max_event_ms = max_simulated_s * 1000;

// The keys of one event.
struct EventKeys {
  Origin origin;
  const Setting* kind;
  const Setting* at_ms;
  const Setting* at_line;
  const Setting* for_ms;
  const Setting* pin;
  const Setting* level;
  const Setting* gcode;
};

std::vector<std::string> lines_to_send(const Setting& gcode) {
  std::vector<std::string> lines;
  for (const Setting& item : gcode.type == Setting::Type::list ? gcode.items : std::vector{gcode}) {
    LineReader reader(item.text(), item.origin.file);
    while (const auto line = reader.next()) {
      if (!skip_blanks(*line).empty()) lines.emplace_back(*line);
    }
  }
  if (lines.empty()) gcode.fail("is empty; give the lines to send");
  return lines;
}

Event read_event(const EventKeys& keys) {
  using enum Event::Kind;
  if (keys.kind == nullptr) keys.origin.fail("the event needs `do`, such as do = \"pause\"");
  Event event{
      .kind = static_cast<Event::Kind>(keys.kind->choice({event_names.begin(), event_names.end()})),
      .origin = keys.origin};
  if ((keys.at_ms == nullptr) == (keys.at_line == nullptr)) {
    keys.origin.fail("the event needs either at_ms or at_line");
  }
  if (keys.at_ms != nullptr) event.at_ms = keys.at_ms->number(0, max_event_ms);
  if (keys.at_line != nullptr) event.at_line = keys.at_line->whole(1, max_file_lines);

  // Whether the key is there, once it is clear that it should be.
  const auto wanted = [&](const Setting* setting, std::string_view name, bool needed) {
    if (needed && setting == nullptr)
      keys.origin.fail(fmt::format("{} needs {}", event_name(event.kind), name));
    if (!needed && setting != nullptr) {
      setting->fail(fmt::format("does not go with {}; remove it", event_name(event.kind)));
    }
    return setting != nullptr;
  };
  const bool lasts = event.kind == block_interrupts || event.kind == stop_reading ||
                     (event.kind == link_down && keys.for_ms != nullptr);
  if (wanted(keys.for_ms, "for_ms", lasts))
    event.for_ms = keys.for_ms->number(0.0001, max_event_ms);
  if (wanted(keys.pin, "pin", event.kind == set_pin)) {
    event.pin = parse_pin(keys.pin->value).value_or(Pin{});
    if (!event.pin.connected) keys.pin->fail("is no pin; write port.pin, such as \"1.24\"");
  }
  if (wanted(keys.level, "level", event.kind == set_pin)) event.level = keys.level->flag();
  if (wanted(keys.gcode, "gcode", event.kind == send)) event.lines = lines_to_send(*keys.gcode);
  return event;
}

}  // namespace

void read_events(Settings& settings, Scenario& scenario) {
  if (const Setting* none = settings.take("event"); none != nullptr && !none->list().empty()) {
    none->origin.fail(std::string(not_a_table));
  }
  std::vector<EventKeys> events;
  for (std::size_t number = 1;; ++number) {
    const std::string table = fmt::format("event.{}.", number);
    const Setting* first = settings.peek(table);
    if (first == nullptr) break;
    if (number > max_events) first->origin.fail(fmt::format("there can be {} events", max_events));
    const auto take = [&](const char* name) { return settings.take(table + name); };
    events.push_back({first->origin, take("do"), take("at_ms"), take("at_line"), take("for_ms"),
                      take("pin"), take("level"), take("gcode")});
  }
  if (const Setting* stray = settings.peek("event."); stray != nullptr && events.empty()) {
    stray->origin.fail(std::string(not_a_table));
  }
  // A mistyped key would otherwise be told as a missing one.
  settings.refuse_unknown();
  for (const EventKeys& keys : events) scenario.events.push_back(read_event(keys));
}

}  // namespace scenario_file
}  // namespace stepbench::harness
