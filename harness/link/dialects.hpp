// The firmwares that the G-code device can talk to.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "core/link/wire.hpp"
#include "harness/link/conversation.hpp"

namespace stepbench::harness {

// The body with its seal and its line end.
inline std::string sealed_line(std::string body) {
  const core::wire::Seal seal(body);
  body += seal.view();
  body += '\n';
  return body;
}

// Our core, which has answered `hello`; `greeting` is the rest of that reply after its number.
std::unique_ptr<Dialect> make_bench_dialect(Conversation& conversation, core::wire::Fields greeting,
                                            bool clear_halt);

// A firmware that answers `ok` and `rs`. Only Smoothieware is asked for its position.
std::unique_ptr<Dialect> make_plain_dialect(Conversation& conversation, bool smoothieware,
                                            bool clear_halt);

}  // namespace stepbench::harness
