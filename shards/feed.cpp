#include "shards/feed.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "core/random.hpp"

namespace pitchforge {
namespace {

/// 64 MB a pool. A batch of 32 then seldom holds two examples from one run.
constexpr std::int64_t kPoolRuns = 128;
/// The synthesizer's runs are independent, and more than could ever be used: they are taken in order.
constexpr std::int64_t kEndless = std::int64_t{1} << 31;

std::int64_t runs_in(const Dataset& dataset) { return (dataset.size() + Dataset::kRun - 1) / Dataset::kRun; }

/// Where `index` goes in a random permutation of `count` things, without storing the permutation.
std::int64_t permuted(std::int64_t index, std::int64_t count, Random random) {
  auto stride = static_cast<std::int64_t>(random.uniform(0.2, 0.8) * static_cast<double>(count));
  while (std::gcd(stride, count) != 1) ++stride;
  return (index * stride + static_cast<std::int64_t>(random.below(count))) % count;
}

}  // namespace

Feed::Feed(std::vector<WeightedDataset> sources, std::uint64_t seed, int threads, std::int64_t position)
    : sources_(std::move(sources)), seed_(seed), threads_(threads), position_(position) {
  std::int64_t runs = 0;
  for (const WeightedDataset& source : sources_) {
    weights_.push_back(source.weight);
    runs += runs_in(*source.dataset);
  }
  pool_runs_ = static_cast<int>(std::min(runs, kPoolRuns));
  prefetch(position_ / (pool_runs_ * Dataset::kRun), {});
}

void Feed::next(std::span<Example> examples) {
  const std::int64_t pool_size = pool_runs_ * Dataset::kRun;
  for (Example& example : examples) {
    if (pool_.empty() || position_ % pool_size == 0) {
      const Stopwatch stopwatch;
      Pool spare = std::exchange(pool_, coming_.get());
      if (!spare.empty()) seconds_waited_ += stopwatch.seconds();
      prefetch(position_ / pool_size + 1, std::move(spare));
    }
    std::swap(example, pool_[position_++ % pool_size]);
  }
}

void Feed::prefetch(std::int64_t pool_index, Pool spare) {
  coming_ = std::async(std::launch::async, [this, pool_index, pool = std::move(spare)]() mutable {
    pool.resize(pool_runs_ * Dataset::kRun);
    parallel_for(pool_runs_, threads_, [&](std::int64_t run, int) {
      read_run(pool_index * pool_runs_ + run, std::span(pool).subspan(run * Dataset::kRun, Dataset::kRun));
    });
    Random(seed_, 3 * pool_index).shuffle(pool);
    return std::move(pool);
  });
}

void Feed::read_run(std::int64_t run, std::span<Example> examples) const {
  const Dataset& dataset = *sources_[Random(seed_, 3 * run + 1).weighted(weights_)].dataset;
  const std::int64_t runs = runs_in(dataset);
  std::int64_t first =
      Dataset::kRun *
      (runs >= kEndless ? run : permuted(run % runs, runs, Random(seed_, 3 * (run / runs) + 2)));
  // The last run is filled up from the start of the dataset.
  for (; !examples.empty(); first = 0) {
    const auto count = static_cast<std::size_t>(std::min(std::ssize(examples), dataset.size() - first));
    dataset.read(first, examples.first(count));
    examples = examples.subspan(count);
  }
}

}  // namespace pitchforge
