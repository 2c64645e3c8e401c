// stepbench image
#include <fmt/core.h>

#include <memory>

#include "cli/common/case.hpp"
#include "cli/common/output.hpp"
#include "cli/hardware/commands.hpp"
#include "harness/base/error.hpp"
#include "harness/base/paths.hpp"
#include "harness/report/output_file.hpp"
#include "harness/report/wording.hpp"
#include "harness/scenario/scenario.hpp"
#include "hil/image/flash_image.hpp"

namespace stepbench::cli {
namespace {

struct ImageArguments {
  std::string output;
  CaseOptions options;
};

int write_image(const ImageArguments& given) {
  // A default machine's pins could drive a real board's heaters.
  if (given.options.machine.empty()) {
    throw harness::InputError("image", 0, "say which machine's settings to flash with --machine");
  }
  const harness::Machine machine = load_scenario({}, given.options).machine;
  if (std::error_code error;
      std::filesystem::equivalent(given.output, given.options.machine, error)) {
    throw harness::InputError(given.output, 0,
                              "this is the machine's config; give -o another name");
  }
  const std::string image = hil::flash_image(harness::data_dir() / "firmware" / "stepbench.bin",
                                             harness::settings_block(machine));
  harness::write_whole_file(given.output, image);
  std::string text = fmt::format(
      "{}: {} bytes, for {} at {} baud. Copy it to the board's SD card as firmware.bin.\n",
      given.output, harness::with_commas(image.size()), machine.name, machine.baud);
  for (const std::string& warning : machine.warnings) text += fmt::format("warning: {}\n", warning);
  put(stderr, harness::printable(text));
  return exit_passed;
}

}  // namespace

Command image_command() {
  auto given = std::make_shared<ImageArguments>();
  Command command{.name = "image",
                  .summary = "Write our firmware with a machine's settings, ready to flash",
                  .footer = "Example:\n  stepbench image --machine config.txt -o firmware.bin",
                  .options = {{"-o,--output", "FILE", "The image to write", &given->output, true}},
                  .run = [given] { return write_image(*given); }};
  command.add(machine_options(given->options));
  return command;
}

}  // namespace stepbench::cli
