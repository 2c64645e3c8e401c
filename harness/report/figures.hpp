// A report as a flat list of dotted keys, for [expect] and for the columns of a sweep.
#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "harness/report/report.hpp"

namespace stepbench::harness {

// The first alternative is null.
using Figure = std::variant<std::monostate, bool, double, std::string>;
using Figures = std::map<std::string, Figure>;

// "motors.X.pulses". A list gives its length under its own key, and its items under KEY.0, KEY.1.
Figures figures_of(const Report& report);

// Every key that a report can have, with `*` where a name or an index stands.
std::vector<std::string> report_key_patterns();

// Throws InputError, with the nearest key, unless some report could have this one.
void check_report_key(const std::string& key, const std::string& file, std::size_t line);

// What to say of a key that is not among `keys`.
std::string key_hint(const std::string& key, const std::vector<std::string>& keys);

// A number in its shortest exact form; null is "null".
std::string text_of(const Figure& figure);

}  // namespace stepbench::harness
