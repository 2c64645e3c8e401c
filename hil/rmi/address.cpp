#include "hil/rmi/address.hpp"

#include "harness/base/error.hpp"
#include "hil/capture/text_stream.hpp"

namespace stepbench::hil::rmi {

std::string Address::text() const {
  const bool is_ipv6 = host.find(':') != std::string::npos;
  return (is_ipv6 ? "[" + host + "]" : host) + ":" + std::to_string(port);
}

Address parse_address(const std::string& text) {
  std::string_view rest = text;
  if (rest.starts_with(scheme)) rest.remove_prefix(scheme.size());
  if (rest.ends_with('/')) rest.remove_suffix(1);
  std::optional<std::uint16_t> port = default_port;
  const std::size_t colon = rest.rfind(':');
  if (colon != std::string_view::npos && !rest.ends_with(']')) {
    port = whole_text_as<std::uint16_t>(rest.substr(colon + 1));
    rest = rest.substr(0, colon);
  }
  const bool in_brackets = rest.starts_with('[') && rest.ends_with(']');
  if (in_brackets) rest = rest.substr(1, rest.size() - 2);
  if (!port || rest.empty() ||
      rest.find_first_of(in_brackets ? "/@ []" : "/@ []:") != std::string_view::npos) {
    throw harness::InputError(
        excerpt(text), 0, "this is no address; write HOST or HOST:PORT, with a port up to 65535");
  }
  return {std::string(rest), port.value_or(default_port)};
}

}  // namespace stepbench::hil::rmi
