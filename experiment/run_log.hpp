#pragma once

#include "experiment/checkpoint.hpp"
#include "synth/dataset.hpp"

namespace pitchforge {

/// NaN if there is no such column.
[[nodiscard]] double metric(const Metrics& metrics, std::string_view name) noexcept;

/// The index of the epoch with the lowest validation loss.
[[nodiscard]] std::size_t best_epoch(const std::vector<Metrics>& history) noexcept;

[[nodiscard]] std::string describe_epoch(const Metrics& metrics, int epochs);

/// The names, and then the values of each row with up to `digits`.
[[nodiscard]] std::vector<std::vector<std::string>> metrics_rows(const std::vector<Metrics>& rows,
                                                                 int digits);
[[nodiscard]] std::string metrics_csv(const std::vector<Metrics>& rows);

/// Brings metrics.csv, the TensorBoard files and report.html in line with the checkpoint's history, so
/// that a crash never leaves an epoch twice or not at all. `examples` are shown in the report.
void write_run_log(const RunFolder& folder, const Checkpoint& checkpoint, std::span<const Example> examples);

}  // namespace pitchforge
