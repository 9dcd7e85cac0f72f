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

/// One of `count` processes that train together.
struct Rank {
  int index = 0;
  int count = 1;
};

/// An endless, shuffled stream of examples, read ahead in the background.
///
/// The stream takes turns among eight lanes. Each lane draws runs of neighbouring examples at random
/// into a pool, and shuffles that. So disks are read in large pieces, and memory is two pools a lane
/// (128 MB in all) whatever the size of the data. Ranks share out the lanes: two, four or eight together see
/// what one process would, and none reads another's examples. What comes at a position depends only on the
/// seed, so a resumed run goes on exactly where it stopped.
class Feed {
 public:
  /// `position` is how many examples this rank has had before.
  Feed(std::vector<WeightedDataset> sources, std::uint64_t seed, int threads, std::int64_t position = 0,
       Rank rank = {});

  /// Exchanges `examples` for the next ones.
  void next(std::span<Example> examples);

  /// How long `next` has had to wait, beyond the first pool.
  [[nodiscard]] double seconds_waited() const noexcept { return seconds_waited_; }

 private:
  using Pools = std::vector<std::vector<Example>>;  ///< One for each of our lanes.

  void prefetch(std::int64_t round, Pools spare);
  void read_run(std::int64_t run, std::span<Example> examples) const;

  std::vector<WeightedDataset> sources_;
  std::vector<double> weights_;
  std::uint64_t seed_;
  int threads_;
  Rank rank_;
  int lanes_;
  int run_size_ = Dataset::kRun;
  int pool_size_;
  std::int64_t position_;
  double seconds_waited_ = 0;
  Pools pools_;
  std::future<Pools> coming_;  ///< Last, so that its thread ends before the rest is destroyed.
};

}  // namespace pitchforge
