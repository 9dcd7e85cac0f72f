#pragma once

#include <span>

#include "experiment/checkpoint.hpp"
#include "synth/dataset.hpp"

namespace pitchforge {

/// One self-contained page: the curves of a run, and what its network makes of a few of `examples`.
[[nodiscard]] std::string run_report(const std::string& title, const Checkpoint& checkpoint,
                                     std::span<const Example> examples);

}  // namespace pitchforge
