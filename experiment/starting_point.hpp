#pragma once

#include "experiment/checkpoint.hpp"
#include "experiment/job.hpp"

namespace pitchforge {

/// Where `job` begins: the run's last checkpoint, the weights of another, or random ones. It fails
/// rather than overwrite a run, or go on with one whose config, data or number of ranks was different.
[[nodiscard]] Checkpoint starting_point(const TrainingJob& job, const std::string& data_identity, int ranks);

/// Fails, naming the key, unless a run that was started with `earlier` may go on with `config`.
void check_resumable(const Json& earlier, const Config& config, const Path& run);

}  // namespace pitchforge
