// The command line of stepbench-gui.
#pragma once

namespace stepbench::gui {

// All of the program. Returns its exit code.
int launch(int argc, char** argv, const char* version);

}  // namespace stepbench::gui
