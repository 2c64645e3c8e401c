// Takes a line's commands to the handlers, and keeps its place while one of them waits.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "core/gcode/command.hpp"
#include "core/gcode/handler.hpp"
#include "core/gcode/parser.hpp"

namespace stepbench::core::gcode {

class Dispatcher {
 public:
  // Says whether a command may run.
  using Filter = bool (*)(const Command&);

  explicit Dispatcher(std::span<Handler* const> handlers) : handlers_(handlers) {}

  // The text must last until run() has given `done` or `refused`.
  void begin(std::string_view text);
  // Gets as far as it can. It gives `ignored` at a command that the filter keeps back.
  Outcome run(Filter filter = nullptr);

  const Reply& reply() const { return reply_; }

 private:
  Outcome offer();

  std::span<Handler* const> handlers_;
  Parser parser_;
  std::string_view problem_;
  Command command_{};
  Reply reply_;
  bool has_command_ = false;
  bool known_ = false;
  bool begun_ = false;
  std::size_t handler_ = 0;
};

}  // namespace stepbench::core::gcode
