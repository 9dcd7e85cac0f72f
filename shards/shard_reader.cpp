#include "shards/shard_reader.hpp"

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "shards/npy.hpp"
#include "shards/shard_writer.hpp"

namespace pitchforge {
namespace {

constexpr std::string_view kAdvice = "; run the same synth or convert command to rewrite it";

const Path& existing(const Path& file) {
  if (!std::filesystem::exists(file)) fail("{}: is missing{}", file.string(), kAdvice);
  return file;
}

/// A mapped array that has the shape it should.
struct ShardFile {
  ShardFile(const Path& path, const Dimensions& shape)
      : file(existing(path)), layout(file.bytes(), path.string()) {
    if (layout.shape != shape) {
      fail("{}: has shape {}, where meta.json calls for {}{}", path.string(), to_string(layout.shape),
           to_string(shape), kAdvice);
    }
    layout.check_size(file.bytes().size(), path.string(), kAdvice);
  }

  void read(std::int64_t row, std::span<float> values) const { layout.read_rows(file.bytes(), row, values); }

  MappedFile file;
  NpyLayout layout;
};

Manifest manifest_in(const Path& folder) {
  if (!std::filesystem::exists(folder / Manifest::kFileName) &&
      std::filesystem::exists(folder / kUnfinishedFileName)) {
    fail("{}: is not finished; run the command that began it again", folder.string());
  }
  return read_manifest(folder / Manifest::kFileName);
}

}  // namespace

ShardReader::ShardReader(const Path& folder) : folder_(folder), manifest_(manifest_in(folder)) {
  Example example;
  for (int shard = 0; shard < manifest_.shards(); ++shard)
    ShardReader::read(shard * manifest_.shard_size, {&example, 1});
}

void ShardReader::verify(int threads) const {
  parallel_for(manifest_.shards(), threads, [&](std::int64_t shard, int) {
    for (const std::string& name : manifest_.files_of(static_cast<int>(shard))) {
      const auto recorded = manifest_.checksums.find(name);
      if (recorded == manifest_.checksums.end() ||
          recorded->second != checksum_of(MappedFile(existing(folder_ / name)).bytes())) {
        fail("{}: is damaged: its checksum is not the one in meta.json{}", (folder_ / name).string(),
             kAdvice);
      }
    }
  });
}

void ShardReader::read(std::int64_t first, std::span<Example> examples) const {
  std::vector<float> pairs(2 * manifest_.max_notes);
  while (!examples.empty()) {
    const auto shard = static_cast<int>(first / manifest_.shard_size);
    const std::int64_t rows = manifest_.rows_in(shard);
    const std::vector<std::string> names = manifest_.files_of(shard);
    const ShardFile waveforms(folder_ / names[0], {rows, manifest_.framing.window});
    const ShardFile notes(folder_ / names[1], {rows, manifest_.max_notes, 2});
    for (std::int64_t row = first % manifest_.shard_size; row < rows && !examples.empty(); ++row, ++first) {
      Example& example = examples.front();
      examples = examples.subspan(1);
      example.waveform.resize(manifest_.framing.window);
      waveforms.read(row, example.waveform);
      notes.read(row, pairs);
      example.notes.clear();
      for (std::size_t i = 0; i < pairs.size(); i += 2) {
        if (!std::isfinite(pairs[i] + pairs[i + 1]))
          fail("{}: row {} holds NaN{}", (folder_ / names[1]).string(), row, kAdvice);
        if (pairs[i] > 0) example.notes.push_back({pairs[i], pairs[i + 1]});
      }
    }
  }
}

}  // namespace pitchforge
