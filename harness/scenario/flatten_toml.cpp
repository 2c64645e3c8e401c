// The only file that knows TOML.
#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "harness/scenario/settings.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness::scenario_file {
namespace {

constexpr std::size_t max_scenario_keys = 10'000;
constexpr std::size_t max_key_bytes = 200;

// The length of the TOML string at the front, with its quotes.
std::size_t quoted_length(std::string_view text) {
  const char quote = text.front();
  const std::string end(text.starts_with(std::string(3, quote)) ? 3 : 1, quote);
  std::size_t at = end.size();
  while (at < text.size() && !text.substr(at).starts_with(end)) {
    at += quote == '"' && text[at] == '\\' ? 2 : 1;
  }
  return std::min(text.find_first_not_of(quote, at), text.size());
}

// toml++ recurses once for each part of a dotted key, with no limit, and so overflows the stack.
void refuse_deep_keys(std::string_view text, const std::string& name) {
  constexpr std::size_t most_dots = 16;
  std::size_t dots = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '#') at = std::min(text.find('\n', at), text.size()) - 1;
    if (c == '"' || c == '\'') at += quoted_length(text.substr(at)) - 1;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (c == '.' && ++dots > most_dots) {
      throw InputError(name, 1 + std::ranges::count(text.substr(0, at), '\n'),
                       fmt::format("a key can have at most {} dots", most_dots));
    }
  }
}

class Flattener {
 public:
  Flattener(std::string_view text, const std::string& name) : text_(text), name_(name) {
    for (std::size_t start = 0; start <= text.size();) {
      const std::size_t end = std::min(text.find('\n', start), text.size());
      lines_.push_back(text.substr(start, end - start));
      start = end + 1;
    }
  }

  std::vector<Setting> run() {
    try {
      add_table(toml::parse(text_), "");
    } catch (const toml::parse_error& error) {
      const std::size_t line = error.source().begin.line;
      throw InputError(name_, line, explain(error.description(), line_text(line)));
    }
    std::ranges::stable_sort(found_, {},
                             [](const Setting& setting) { return setting.origin.line; });
    return std::move(found_);
  }

 private:
  static std::string explain(std::string_view description, std::string_view line) {
    const std::string_view code = line.substr(0, line.find('#'));
    const auto has = [&](std::string_view part) {
      return code.find(part) != std::string_view::npos;
    };
    if (has("\u201C") || has("\u201D")) return "has typographic quotes; write plain ones (\")";
    if (has("\u00A0")) return "has a no-break space, as pasted text often does; type a plain one";
    if (has_decimal_comma(code) && !has("\"") && !has("[")) {
      return "has a decimal comma; write a decimal point, and no thousands separator";
    }
    std::string hint;
    if (has("\\")) {
      hint = "; write a path with \"/\"";
    } else if (has("=") && !has("\"") && description.find("redefine") == std::string_view::npos) {
      hint = "; text goes in quotes";
    }
    return fmt::format("is not valid TOML ({}){}", description, hint);
  }

  std::string_view line_text(std::size_t number) const {
    return number > 0 && number <= lines_.size() ? lines_[number - 1] : std::string_view{};
  }

  // The rest of the line from where a node starts. Columns count characters, not bytes.
  std::string_view source_of(const toml::node& node) const {
    const toml::source_position start = node.source().begin;
    const std::string_view line = line_text(start.line);
    std::size_t column = 0;
    for (std::size_t i = 0; i < line.size(); ++i) {
      if ((line[i] & 0xC0) != 0x80 && ++column == start.column) return line.substr(i);
    }
    return {};
  }

  void add_table(const toml::table& table, const std::string& prefix) {
    for (const auto& [name, node] : table) {
      add(node, prefix + std::string(name.str()), table.is_inline());
    }
  }

  void add(const toml::node& node, const std::string& key, bool in_braces) {
    const Origin origin{name_, node.source().begin.line};
    if (key.size() > max_key_bytes)
      origin.fail(fmt::format("a key can have {} bytes", max_key_bytes));
    if (const toml::table* table = node.as_table(); table != nullptr && !table->empty()) {
      return add_table(*table, key + '.');
    }
    if (node.is_array_of_tables()) {
      std::size_t number = 0;
      for (const toml::node& item : *node.as_array()) {
        add(item, fmt::format("{}.{}", key, ++number), false);
      }
      return;
    }
    found_.push_back(setting_of(node, key));
    found_.back().in_braces = in_braces;
  }

  Setting setting_of(const toml::node& node, const std::string& key) {
    using Type = Setting::Type;
    Setting setting{.key = key, .origin = {name_, node.source().begin.line}};
    if (++values_ > max_scenario_keys) {
      setting.origin.fail(fmt::format("a scenario can have at most {} values", max_scenario_keys));
    }
    const std::string_view source = source_of(node);
    if (const auto* text = node.as_string()) {
      setting.type = Type::text;
      setting.value = text->get();
      // TOML drops a line break that follows the opening quotes.
      setting.lines_before = setting.origin.line - (source == R"(""")" || source == "'''" ? 0 : 1);
    } else if (const auto* integer = node.as_integer()) {
      setting.type = Type::number;
      setting.value = std::to_string(integer->get());
    } else if (node.is_floating_point()) {
      setting.type = Type::number;
      setting.value = source.substr(0, source.find_first_not_of("0123456789+-._eEinfa"));
      std::erase(setting.value, '_');
    } else if (const auto* flag = node.as_boolean()) {
      setting.type = Type::flag;
      setting.value = flag->get() ? "true" : "false";
    } else if (const toml::array* array = node.as_array()) {
      setting.type = Type::list;
      for (const toml::node& item : *array) setting.items.push_back(setting_of(item, key));
    } else if (node.is_table()) {
      setting.type = Type::empty_table;
    } else {
      setting.fail("is a date or a time, which no key takes; text goes in quotes");
    }
    return setting;
  }

  std::string_view text_;
  const std::string& name_;
  std::vector<std::string_view> lines_;
  std::vector<Setting> found_;
  std::size_t values_ = 0;
};

}  // namespace

std::vector<Setting> flatten_toml(std::string_view text, const std::string& name) {
  refuse_deep_keys(text, name);
  return Flattener(text, name).run();
}

}  // namespace stepbench::harness::scenario_file
