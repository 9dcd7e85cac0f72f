#pragma once

#include <array>
#include <vector>

#include "shards/stored_array.hpp"
#include "synth/dataset.hpp"

namespace pitchforge {

/// Waveforms, confidences and energies, with a row for each example.
using DenseShard = std::array<std::unique_ptr<StoredArray>, 3>;

inline constexpr std::array kNpzKeys{"waveforms", "confs", "energies"};
inline constexpr std::array kHdf5Names{"data/waveform", "data/target_confidence", "data/target_energy"};

/// Another program's dataset, which holds the targets of every bin. The notes are recovered from them.
class DenseDataset final : public Dataset {
 public:
  explicit DenseDataset(std::vector<DenseShard> shards);

  [[nodiscard]] std::int64_t size() const override { return starts_.back(); }
  [[nodiscard]] Framing framing() const override { return framing_; }
  [[nodiscard]] int max_notes() const override { return kMostNotes; }
  [[nodiscard]] bool prefers_long_runs() const override;
  void read(std::int64_t first, std::span<Example> examples) const override;

 private:
  static constexpr int kMostNotes = 16;

  std::vector<DenseShard> shards_;
  std::vector<std::int64_t> starts_{0};  ///< Of each shard, and the end of the last.
  Framing framing_;
  PitchGrid grid_;
};

}  // namespace pitchforge
