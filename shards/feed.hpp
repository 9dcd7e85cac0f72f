#pragma once

#include <future>
#include <memory>
#include <vector>

#include "synth/dataset.hpp"

namespace pitchforge {

struct WeightedDataset {
  std::shared_ptr<const Dataset> dataset;
  double weight = 1;
};

/// An endless, shuffled stream of examples, read ahead in the background.
///
/// Runs of neighbouring examples are drawn in random order into a pool, which is then shuffled. So disks
/// are read in large pieces, and memory is two pools whatever the size of the data. What comes at a
/// position depends only on the seed, so a resumed run goes on exactly where it stopped.
class Feed {
 public:
  Feed(std::vector<WeightedDataset> sources, std::uint64_t seed, int threads, std::int64_t position = 0);

  /// Exchanges `examples` for the next ones.
  void next(std::span<Example> examples);

  /// How long `next` has had to wait since its first call.
  [[nodiscard]] double seconds_waited() const noexcept { return seconds_waited_; }

 private:
  using Pool = std::vector<Example>;

  void prefetch(std::int64_t pool_index, Pool spare);
  void read_run(std::int64_t run, std::span<Example> examples) const;

  std::vector<WeightedDataset> sources_;
  std::vector<double> weights_;
  std::uint64_t seed_;
  int threads_;
  int pool_runs_;
  std::int64_t position_;
  double seconds_waited_ = 0;
  Pool pool_;
  std::future<Pool> coming_;  ///< Last, so that its thread ends before the rest is destroyed.
};

}  // namespace pitchforge
