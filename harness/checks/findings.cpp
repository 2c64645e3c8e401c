#include "harness/checks/findings.hpp"

#include <utility>

#include "harness/report/wording.hpp"

namespace stepbench::harness::checks {

void Findings::add(std::string_view rule, std::string_view motor, Moment moment, Finding finding) {
  Violation violation{.rule = std::string(rule),
                      .motor = std::string(motor),
                      .time_s = to_seconds(moment.time),
                      .line = moment.line != 0 ? std::optional(moment.line) : std::nullopt,
                      .measured = finding.measured,
                      .limit = finding.limit,
                      .unit = std::string(finding.unit),
                      .what = std::move(finding.what),
                      .advice = std::string(finding.advice)};
  for (Violation& known : violations_) {
    if (known.rule != rule || known.motor != motor) continue;
    const std::uint64_t count = known.count + 1;
    // Some faults are only certain well after they happened.
    if (violation.time_s < known.time_s) known = std::move(violation);
    known.count = count;
    return;
  }
  violations_.push_back(std::move(violation));
}

void Findings::add_if_placed(std::string_view rule, std::string_view motor, Moment moment,
                             Finding finding) {
  if (placed_) add(rule, motor, moment, std::move(finding));
}

void Findings::withdraw(std::string_view rule, Cycles since) {
  std::erase_if(violations_, [&](const Violation& violation) {
    return violation.rule == rule && violation.time_s >= to_seconds(since);
  });
}

std::string time_text(Cycles length) { return short_time(to_seconds(length) * 1e9); }

}  // namespace stepbench::harness::checks
