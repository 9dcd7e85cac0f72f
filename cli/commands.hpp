#pragma once

#include "cli/command.hpp"

namespace pitchforge {

// Each is in the file named after its command.
void add_detect(Command program);
void add_eval(Command program);
void add_run(Command program);
void add_synth(Command program);
void add_train(Command program);
void add_export(Command program);

}  // namespace pitchforge
