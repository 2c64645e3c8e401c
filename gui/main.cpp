#include "gui/window/launch.hpp"

int main(int argc, char** argv) { return stepbench::gui::launch(argc, argv, STEPBENCH_VERSION); }
