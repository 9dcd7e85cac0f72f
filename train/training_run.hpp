#pragma once

#include "experiment/job.hpp"

namespace pitchforge {

/// Trains the network, then its tracker, and keeps the run's folder up to date.
void train(const TrainingJob& job);

}  // namespace pitchforge
