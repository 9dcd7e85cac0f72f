#pragma once

#include <optional>

#include "shards/manifest.hpp"
#include "synth/dataset.hpp"

namespace pitchforge {

/// Stands in for meta.json while a dataset is being written, and says what it will be.
inline constexpr const char* kUnfinishedFileName = "unfinished.json";

struct WriteOptions {
  PitchGrid grid;  ///< For dense targets.
  Cents target_width{0};
  int threads = 1;
  bool force = false;  ///< Replace a different dataset.
  /// With several parts, this process writes only the shards whose number leaves `part` when divided by
  /// `parts`, and whichever ends last writes meta.json.
  int part = 0;
  int parts = 1;
};

/// Of the dataset in `folder`, finished or not.
[[nodiscard]] std::optional<Manifest> manifest_or_plan_in(const Path& folder);

/// Removes the files that a dataset of shards consists of, and nothing else.
void remove_dataset(const Path& folder);

/// Examples to a shard, for files of about 30 MB.
[[nodiscard]] std::int64_t default_shard_size(const Framing& framing) noexcept;

/// Writes the dataset that `plan` describes from the first examples of `source`. It goes on where an
/// earlier attempt at the same dataset stopped, and rewrites the damaged shards of a finished one.
/// Returns how many examples it had to write.
std::int64_t write_shards(const Dataset& source, Manifest plan, const Path& folder,
                          const WriteOptions& options);

}  // namespace pitchforge
