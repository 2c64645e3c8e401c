#include "harness/report/csv.hpp"

#include "harness/report/wording.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

std::string csv_cell(const Figure& figure) {
  if (std::holds_alternative<std::monostate>(figure)) return {};
  std::string text = printable(text_of(figure));
  const std::size_t first = text.find_first_not_of(" \t\n");
  const bool formula = first != std::string::npos && !parse_number(text) &&
                       std::string_view("=+-@").find(text[first]) != std::string_view::npos;
  // Some locales split at semicolons, and would find a formula behind one.
  if (!formula && text.find_first_of("\",;\t\n") == std::string::npos) return text;
  std::string cell = formula ? "\"'" : "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

}  // namespace

std::string csv_row(std::span<const Figure> cells) {
  std::string row;
  for (const Figure& cell : cells) {
    if (&cell != cells.data()) row += ',';
    row += csv_cell(cell);
  }
  return row + '\n';
}

}  // namespace stepbench::harness
