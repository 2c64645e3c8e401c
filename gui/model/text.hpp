// Numbers, paths and users' text as the window shows them.
#pragma once

#include <QString>
#include <filesystem>
#include <string_view>

namespace stepbench::gui {

// Control characters and broken UTF-8 become U+FFFD.
QString shown(std::string_view text);
// Qt takes a tool tip for HTML if it looks like it.
QString plain_tip(const QString& text);

std::filesystem::path to_path(const QString& path);
QString from_path(const std::filesystem::path& path);

// "18,204", or with about three digits where it is not whole: "12.5", "0.0831".
QString number_text(double value);
// "850 ns" to "2.00 s".
QString duration_text(double cycles);
// "12.000340 s", with as many decimals as it takes to tell `resolution` cycles apart.
QString time_text(double cycles, double resolution);

// The least of 1, 2 and 5 times a power of ten that is not under `value`.
double round_step(double value);

}  // namespace stepbench::gui
