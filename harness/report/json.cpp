// The report's JSON form, both ways.
#include <fmt/core.h>

#include <array>
#include <fstream>
#include <nlohmann/json.hpp>

#include "harness/base/error.hpp"
#include "harness/report/fields.hpp"
#include "harness/report/figures.hpp"
#include "harness/report/run_folder.hpp"

namespace stepbench::harness {
namespace {

using ReportJson = nlohmann::ordered_json;

constexpr std::size_t max_report_bytes = 16 << 20;
constexpr int max_report_depth = 16;
constexpr double max_report_time_s = 1e9;
constexpr std::array<std::string_view, 3> verdict_words{"pass", "fail", "error"};
constexpr std::array<std::string_view, 3> timing_words{"assumed", "modelled", "measured"};

const auto& words_of(Verdict /*type*/) { return verdict_words; }
const auto& words_of(Timing /*type*/) { return timing_words; }

class FieldWriter {
 public:
  template <class T>
  static ReportJson encode(T& value) {
    if constexpr (std::is_arithmetic_v<T>) {
      return value;
    } else if constexpr (std::is_enum_v<T>) {
      return words_of(value).at(static_cast<std::size_t>(value));
    } else {
      FieldWriter writer;
      fields(writer, value);
      return std::move(writer.object_);
    }
  }

  static ReportJson encode(std::string& text) {
    return text.empty() ? ReportJson() : ReportJson(text);
  }

  template <class T>
  static ReportJson encode(std::optional<T>& value) {
    return value ? encode(*value) : ReportJson();
  }

  template <class T>
  static ReportJson encode(std::vector<T>& items) {
    ReportJson list = ReportJson::array();
    for (T& item : items) list.push_back(encode(item));
    return list;
  }

  template <class T>
  static ReportJson encode(std::map<std::string, T>& items) {
    FieldWriter writer;
    for (auto& [name, item] : items) writer(name.c_str(), item);
    return std::move(writer.object_);
  }

  void operator()(const char* key, auto& member) { object_[key] = encode(member); }
  void derived(const char* key, auto value) { (*this)(key, value); }

  void seconds(const char* key, const std::optional<Cycles>& time) {
    object_[key] = time ? ReportJson(to_seconds(*time)) : ReportJson();
  }

  void by_name(const char* key, std::vector<InterruptProfile>& items) {
    FieldWriter writer;
    for (InterruptProfile& item : items) writer(item.name.c_str(), item);
    object_[key] = std::move(writer.object_);
  }

 private:
  ReportJson object_ = ReportJson::object();
};

// Passes over keys that it does not know, and leaves alone members that the text does not have, so
// that keys can be added without a new version.
class FieldReader {
 public:
  template <class T>
  static void decode(const ReportJson& json, T& value) {
    if constexpr (std::is_enum_v<T>) {
      const auto& words = words_of(value);
      const auto word = std::ranges::find(words, json.get<std::string>());
      if (word == words.end()) throw std::invalid_argument("unknown word " + json.dump());
      value = static_cast<T>(word - words.begin());
    } else if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) {
      if (std::is_integral_v<T> && json.is_number_float()) {
        throw std::invalid_argument(json.dump() + " is not a whole number");
      }
      json.get_to(value);
      if (std::is_integral_v<T> && ReportJson(value).dump() != json.dump()) {
        throw std::invalid_argument(json.dump() + " is out of range");
      }
    } else {
      FieldReader reader(json);
      fields(reader, value);
    }
  }

  template <class T>
  static void decode(const ReportJson& json, std::optional<T>& value) {
    T known{};
    decode(json, known);
    value = std::move(known);
  }

  template <class T>
  static void decode(const ReportJson& json, std::vector<T>& items) {
    for (const ReportJson& item : json.get_ref<const ReportJson::array_t&>()) {
      if (!item.is_null()) decode(item, items.emplace_back());
    }
  }

  template <class T>
  static void decode(const ReportJson& json, std::map<std::string, T>& items) {
    for (const auto& [name, item] : json.get_ref<const ReportJson::object_t&>()) {
      if (!item.is_null()) decode(item, items[name]);
    }
  }

  void operator()(const char* key, auto& member) {
    const auto found = object_.find(key);
    if (found != object_.end() && !found->second.is_null()) decode(found->second, member);
  }

  void derived(const char* /*key*/, const auto& /*value*/) {}

  void seconds(const char* key, std::optional<Cycles>& time) {
    std::optional<double> time_s;
    (*this)(key, time_s);
    if (time_s) time = from_seconds(std::clamp(*time_s, 0.0, max_report_time_s));
  }

  void by_name(const char* key, std::vector<InterruptProfile>& items) {
    std::map<std::string, InterruptProfile> named;
    (*this)(key, named);
    for (auto& [name, item] : named) items.emplace_back(std::move(item)).name = name;
  }

 private:
  explicit FieldReader(const ReportJson& json)
      : object_(json.get_ref<const ReportJson::object_t&>()) {}

  const ReportJson::object_t& object_;
};

// A name's letters decide its place, so that the order survives being read back.
ReportJson encode_report(Report report) {
  std::ranges::sort(report.cpu.interrupts, {}, &InterruptProfile::name);
  return FieldWriter::encode(report);
}

void flatten_into(Figures& figures, const std::string& key, const ReportJson& json) {
  if (json.is_array()) figures[key] = static_cast<double>(json.size());
  if (json.is_structured()) {
    for (const auto& item : json.items()) {
      flatten_into(figures, key.empty() ? item.key() : key + '.' + item.key(), item.value());
    }
  } else if (json.is_number()) {
    figures[key] = json.get<double>();
  } else if (json.is_boolean()) {
    figures[key] = json.get<bool>();
  } else if (json.is_string()) {
    figures[key] = json.get<std::string>();
  } else {
    figures[key] = std::monostate{};
  }
}

bool refuse_deep_nesting(int depth, ReportJson::parse_event_t /*event*/, ReportJson& /*parsed*/) {
  if (depth > max_report_depth) throw std::invalid_argument("it is nested too deeply");
  return true;
}

}  // namespace

std::string to_json(const Report& report, bool indented) {
  return encode_report(report).dump(indented ? 2 : -1, ' ', false,
                                    ReportJson::error_handler_t::replace);
}

std::string json_string(std::string_view text) {
  return ReportJson(text).dump(-1, ' ', false, ReportJson::error_handler_t::replace);
}

Figures figures_of(const Report& report) {
  Figures figures;
  flatten_into(figures, "", encode_report(report));
  return figures;
}

Report parse_report(std::string_view json, const std::string& name) {
  Report report;
  std::int64_t version = 0;
  try {
    const ReportJson parsed = ReportJson::parse(json, refuse_deep_nesting);
    FieldReader::decode(parsed.at("version"), version);
    if (version == report_version) {
      FieldReader::decode(parsed.at("verdict"), report.verdict);
      FieldReader::decode(parsed, report);
      return report;
    }
  } catch (const std::exception& error) {
    throw InputError(name, 0, fmt::format("this is not a stepbench report: {}", error.what()));
  }
  throw InputError(name, 0,
                   fmt::format("the report has version {}, and this stepbench reads version {}. "
                               "Open it with the stepbench that wrote it.",
                               version, report_version));
}

Report read_report(const std::filesystem::path& file_or_run_folder) {
  std::error_code problem;
  const bool folder = std::filesystem::is_directory(file_or_run_folder, problem);
  const auto path = folder ? file_or_run_folder / report_file_name : file_or_run_folder;
  const std::uintmax_t size = std::filesystem::file_size(path, problem);
  if (problem) {
    throw InputError(path, 0,
                     fmt::format("cannot read it: {}. {}", problem.message(),
                                 folder ? "This is no run, or one that did not finish."
                                        : "Give a report.json, or a folder that --out wrote."));
  }
  if (size > max_report_bytes) throw InputError(path, 0, "at over 16 MiB this is not a report");
  std::string text(size, '\0');
  std::ifstream file(path, std::ios::binary);
  if (!file.read(text.data(), static_cast<std::streamsize>(size))) {
    throw InputError(path, 0, "cannot read it. Check its permissions.");
  }
  return parse_report(text, path);
}

}  // namespace stepbench::harness
