#include "sim/emu/symbols.hpp"

#include <cxxabi.h>
#include <elfutils/libdw.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "sim/emu/elf_file.hpp"

namespace stepbench::sim {

namespace {

std::string demangled(const std::string& name) {
  if (!name.starts_with("_Z")) return name;
  const std::unique_ptr<char, void (*)(void*)> text(
      abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr), std::free);
  std::string result = text ? text.get() : name;
  constexpr std::string_view noise = "(anonymous namespace)::";
  for (std::size_t at = 0; (at = result.find(noise)) != std::string::npos;)
    result.erase(at, noise.size());
  return result;
}

}  // namespace

Symbols::Symbols(std::string elf) : elf_(std::move(elf)) {
  const ElfFile file(elf_);
  for (const auto& [handle, header] : file.sections()) {
    if (header.sh_type != SHT_SYMTAB) continue;
    Elf_Data* table = elf_getdata(handle, nullptr);
    GElf_Sym symbol;
    for (int i = 0; gelf_getsym(table, i, &symbol) != nullptr; ++i) {
      const char* name = elf_strptr(file.get(), header.sh_link, symbol.st_name);
      if (GELF_ST_TYPE(symbol.st_info) != STT_FUNC || name == nullptr) continue;
      functions_.push_back({static_cast<std::uint32_t>(symbol.st_value & ~1U),
                            static_cast<std::uint32_t>(symbol.st_size), name});
    }
  }
  // Of the names at one address, the one that covers most comes last, and is the one found.
  std::ranges::stable_sort(functions_, {}, [](const Function& function) {
    return std::pair(function.address, function.size);
  });
}

const Symbols::Function* Symbols::function_at(std::uint32_t address) const {
  const auto after = std::ranges::upper_bound(functions_, address, {}, &Function::address);
  // Assembly routines nest, or give no size and reach to the next symbol.
  constexpr int most_nested = 4;
  auto candidate = after;
  for (int i = 0; i < most_nested && candidate != functions_.begin(); ++i) {
    --candidate;
    const bool reaches_next = candidate->size == 0 && i == 0 && after != functions_.end();
    if (reaches_next || address - candidate->address < candidate->size) return &*candidate;
  }
  return nullptr;
}

std::string Symbols::source_line(std::uint32_t address) const {
  const ElfFile file(elf_);
  const std::unique_ptr<Dwarf, int (*)(Dwarf*)> dwarf(
      dwarf_begin_elf(file.get(), DWARF_C_READ, nullptr), dwarf_end);
  Dwarf_Die unit;
  if (!dwarf || dwarf_addrdie(dwarf.get(), address, &unit) == nullptr) return {};
  Dwarf_Line* line = dwarf_getsrc_die(&unit, address);
  const char* source = dwarf_linesrc(line, nullptr, nullptr);
  int number = 0;
  if (source == nullptr || dwarf_lineno(line, &number) != 0) return {};
  const std::string_view path = source;
  return fmt::format(", {}:{}", path.substr(path.rfind('/') + 1), number);
}

std::string Symbols::describe(std::uint32_t address) const {
  std::string text = fmt::format("0x{:08X}", address);
  const Function* function = function_at(address);
  if (function == nullptr) return text;
  text += " in " + demangled(function->mangled_name);
  if (address != function->address) text += fmt::format("+0x{:X}", address - function->address);
  return text + source_line(address);
}

std::vector<harness::FunctionCost> Symbols::by_function(
    const std::map<std::uint32_t, std::uint64_t>& cycles) const {
  if (functions_.empty()) return {};
  std::map<std::string_view, std::uint64_t> sums;
  for (const auto& [address, count] : cycles) {
    const Function* function = function_at(address);
    sums[function != nullptr ? std::string_view(function->mangled_name) : "(no symbol)"] += count;
  }
  std::vector<std::pair<std::string_view, std::uint64_t>> sorted(sums.begin(), sums.end());
  std::ranges::stable_sort(sorted, std::greater(), [](const auto& entry) { return entry.second; });

  constexpr std::size_t most_listed = 40;
  sorted.resize(std::min(sorted.size(), most_listed));
  std::vector<harness::FunctionCost> costs;
  costs.reserve(sorted.size());
  for (const auto& [name, sum] : sorted) costs.push_back({demangled(std::string(name)), sum});
  return costs;
}

}  // namespace stepbench::sim
