#include "experiment/run_log.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace pitchforge {

double metric(const Metrics& metrics, std::string_view name) noexcept {
  const auto found = std::ranges::find(metrics, name, &Metrics::value_type::first);
  return found == metrics.end() ? NAN : found->second;
}

std::size_t best_epoch(const std::vector<Metrics>& history) noexcept {
  return std::ranges::min_element(history, {},
                                  [](const Metrics& metrics) { return metric(metrics, "val_loss"); }) -
         history.begin();
}

std::string describe_epoch(const Metrics& metrics, int epochs) {
  return fmt::format(
      "epoch {}/{}  loss {:.5f}  validation {:.5f}  F1 {:.1f}% at 5 cents, {:.1f}% at 50  {:.0f} examples/s",
      metric(metrics, "epoch"), epochs, metric(metrics, "train_loss"), metric(metrics, "val_loss"),
      100 * metric(metrics, "val_f1_5_cents"), 100 * metric(metrics, "val_f1_50_cents"),
      metric(metrics, "examples_per_second"));
}

void write_run_log(const RunFolder& folder, const Checkpoint& checkpoint) {
  std::string table;
  for (const Metrics& metrics : checkpoint.state.history) {
    std::vector<std::string> names;
    std::vector<std::string> values;
    for (const auto& [name, value] : metrics) {
      names.push_back(name);
      values.push_back(fmt::format("{:.9g}", value));
    }
    if (table.empty()) table = joined(names, ",") + "\n";
    table += joined(values, ",") + "\n";
  }
  if (!table.empty()) write_file(folder.metrics(), table);
}

}  // namespace pitchforge
