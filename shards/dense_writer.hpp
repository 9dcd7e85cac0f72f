#pragma once

#include "shards/shard_writer.hpp"

// The layouts of other programs, with the targets of every bin.

namespace pitchforge {

/// shard_00000.npz and so on, then meta.pkl.
void write_npz_shards(const Dataset& source, const Path& folder, const WriteOptions& options);
void write_hdf5(const Dataset& source, const Path& file, const WriteOptions& options);

}  // namespace pitchforge
