#pragma once

#include "experiment/checkpoint.hpp"

namespace pitchforge {

/// NaN if there is no such column.
[[nodiscard]] double metric(const Metrics& metrics, std::string_view name) noexcept;

/// The index of the epoch with the lowest validation loss.
[[nodiscard]] std::size_t best_epoch(const std::vector<Metrics>& history) noexcept;

[[nodiscard]] std::string describe_epoch(const Metrics& metrics, int epochs);

/// Writes metrics.csv afresh from the checkpoint's history, so that it never has a row twice or misses one.
void write_run_log(const RunFolder& folder, const Checkpoint& checkpoint);

}  // namespace pitchforge
