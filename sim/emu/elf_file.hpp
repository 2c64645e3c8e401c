// libelf's view of a file's bytes.
#pragma once

#include <gelf.h>

#include <memory>
#include <string>
#include <vector>

namespace stepbench::sim {

class ElfFile {
 public:
  struct Section {
    Elf_Scn* handle;
    GElf_Shdr header;
  };

  // libelf reads in place, and may write there too.
  explicit ElfFile(std::string bytes) : bytes_(std::move(bytes)) {
    elf_version(EV_CURRENT);
    elf_.reset(elf_memory(bytes_.data(), bytes_.size()));
  }
  ElfFile(const ElfFile&) = delete;
  ElfFile& operator=(const ElfFile&) = delete;

  Elf* get() const { return elf_.get(); }

  std::vector<Section> sections() const {
    std::vector<Section> all;
    for (Section section{}; (section.handle = elf_nextscn(get(), section.handle)) != nullptr;) {
      if (gelf_getshdr(section.handle, &section.header) != nullptr) all.push_back(section);
    }
    return all;
  }

 private:
  std::string bytes_;
  std::unique_ptr<Elf, int (*)(Elf*)> elf_{nullptr, elf_end};
};

}  // namespace stepbench::sim
