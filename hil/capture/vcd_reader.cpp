// Value change dumps (IEEE 1364), as sigrok, Saleae Logic, HDL simulators and stepbench write them.
#include <fmt/core.h>

#include <array>
#include <map>
#include <unordered_map>

#include "hil/capture/formats.hpp"
#include "hil/capture/text_stream.hpp"

namespace stepbench::hil {
namespace {

// Reads "1ns" or "100 ps".
std::optional<double> parse_timescale(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, double>, 6> units{
      {{"fs", 1e-15}, {"ps", 1e-12}, {"ns", 1e-9}, {"us", 1e-6}, {"ms", 1e-3}, {"s", 1}}};
  for (const auto& [unit, seconds] : units) {
    if (!text.ends_with(unit)) continue;
    const auto count = whole_text_as<unsigned>(trimmed(text.substr(0, text.size() - unit.size())));
    if (count && *count > 0) return *count * seconds;
  }
  return std::nullopt;
}

class VcdCapture : public Capture {
 public:
  VcdCapture(const std::string& file, std::optional<double> rate_hz) : text_(file) {
    read_declarations();
    if (rate_hz) header_.sample_rate_hz = rate_hz;
    if (header_.time_step_s == 0) {
      if (!rate_hz) refuse_for_no_sample_rate(file);
      header_.time_step_s = 1 / rate_hz.value_or(1);
    }
    qualify_repeated_names();
  }

  harness::Cycles read(std::span<const std::size_t> channels, const ChangeSink& sink) override {
    for (std::size_t i = 0; i < channels.size(); ++i) {
      masks_[signals_.at(channels[i]).code] |= 1U << i;
      unknown_ |= 1U << i;
    }
    ChangeBatcher changes(text_.file(), sink);
    std::uint64_t now = 0;
    const auto now_s = [&] { return static_cast<double>(now) * header_.time_step_s; };
    for (std::string_view word = text_.word(); !word.empty(); word = text_.word()) {
      if (word.front() != '#') {
        take_value(word);
        continue;
      }
      const std::uint64_t next = parse_time(word, now);
      if (next > now && unknown_ == 0) changes.add(now_s(), levels_);
      now = next;
    }
    if (unknown_ != 0) text_.refuse("the capture ends before each channel has had a level");
    changes.add(now_s(), levels_);
    return changes.finish(now_s());
  }

 private:
  struct Signal {
    std::string code;
    std::string scope;
  };

  // The words up to $end. Only the start of a long comment is kept.
  std::string read_section() {
    std::string words;
    for (std::string_view word = text_.word(); word != "$end"; word = text_.word()) {
      if (word.empty()) text_.refuse("the capture ends inside a section; it is cut short");
      if (words.size() > capture_limits::name_bytes) continue;
      words.append(words.empty() ? "" : " ").append(word.substr(0, capture_limits::name_bytes));
    }
    return words;
  }

  void read_declarations() {
    for (;;) {
      const std::string keyword(text_.word());
      if (keyword.empty()) text_.refuse("the capture ends before $enddefinitions; it is cut short");
      if (keyword == "META") {
        text_.line();
        continue;
      }
      if (keyword.front() != '$') text_.refuse("expected a VCD keyword, found " + excerpt(keyword));
      if (keyword == "$var") {
        read_variable();
        continue;
      }
      const std::string words = read_section();
      if (keyword == "$enddefinitions") return;
      if (keyword == "$scope") enter_scope(words.substr(words.find(' ') + 1));
      if (keyword == "$upscope" && !scopes_.empty()) scopes_.pop_back();
      if (keyword == "$comment" && words.starts_with("Acquisition with")) {
        header_.sample_rate_hz = parse_sample_rate(words.substr(words.rfind(" at ") + 4));
      }
      if (keyword == "$timescale") {
        header_.time_step_s = parse_timescale(words).value_or(0);
        if (header_.time_step_s == 0) text_.refuse(excerpt(words) + " is no time scale");
      }
    }
  }

  void enter_scope(std::string name) {
    if (scopes_.size() == capture_limits::channels)
      text_.refuse("the scopes are nested too deeply");
    scopes_.push_back(std::move(name));
  }

  // "$var wire 1 ! x_step $end". Buses and real numbers are declared, but cannot be channels.
  void read_variable() {
    const bool is_real = text_.word() == "real";
    const bool is_one_bit = text_.word() == "1";
    std::string code(text_.word());
    std::string name = read_section();
    if (name.empty() || code.size() > capture_limits::name_bytes) {
      text_.refuse("a $var needs a type, a width, a short code and a name");
    }
    if (masks_.size() == capture_limits::channels || signals_.size() == capture_limits::channels) {
      text_.refuse(
          fmt::format("the capture has more than the limit of {} signals; export only "
                      "those of the motors",
                      capture_limits::channels));
    }
    masks_[code] = 0;
    if (is_real || !is_one_bit) return;
    header_.channels.push_back(std::move(name));
    signals_.push_back({std::move(code), scopes_.empty() ? "" : scopes_.back()});
  }

  // "step" in the scopes "x" and "y" becomes "x.step" and "y.step".
  void qualify_repeated_names() {
    std::map<std::string, int> uses;
    for (const std::string& name : header_.channels) ++uses[name];
    for (std::size_t i = 0; i < signals_.size(); ++i) {
      std::string& name = header_.channels[i];
      if (uses[name] > 1) name.insert(0, signals_[i].scope + ".");
    }
  }

  std::uint64_t parse_time(std::string_view word, std::uint64_t now) const {
    const auto time = whole_text_as<std::uint64_t>(word.substr(1));
    if (!time) text_.refuse(excerpt(word) + " is no time; the capture is damaged");
    if (time < now) text_.refuse("time runs backwards here; the capture is damaged or cut short");
    return time.value_or(now);
  }

  void take_value(std::string_view word) {
    switch (word.front()) {
      case '$':  // the values inside $dumpvars and its like are read as any others
        if (word == "$comment") read_section();
        return;
      case 'b':
      case 'B':
      case 'r':
      case 'R': {
        const char lowest_bit = word.back();
        return set_level(text_.word(), lowest_bit);
      }
      default: return set_level(word.substr(1), word.front());
    }
  }

  void set_level(std::string_view code, char value) {
    const auto found = masks_.find(std::string(code));
    if (found == masks_.end()) {
      text_.refuse("a value for " + excerpt(code) +
                   ", which no $var declares; the capture is damaged");
    }
    const std::uint32_t mask = found->second;
    if (value == '0' || value == '1') {
      levels_ = value == '1' ? levels_ | mask : levels_ & ~mask;
      unknown_ &= ~mask;
    } else if ((mask & ~unknown_) != 0) {
      // A simulator starts with x or z. Later on, a guess at the level could hide a pulse.
      text_.refuse("a motor's channel has the level " + excerpt({&value, 1}) + ", not 0 or 1");
    }
  }

  TextStream text_;
  std::vector<std::string> scopes_;
  std::vector<Signal> signals_;                           // as header_.channels
  std::unordered_map<std::string, std::uint32_t> masks_;  // by code: the bits of levels_ it sets
  std::uint32_t levels_ = 0;
  std::uint32_t unknown_ = 0;
};

}  // namespace

std::unique_ptr<Capture> open_vcd(const std::string& file, std::optional<double> rate_hz) {
  return std::make_unique<VcdCapture>(file, rate_hz);
}

}  // namespace stepbench::hil
