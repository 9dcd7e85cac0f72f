#include "shards/manifest.hpp"

#include <xxhash.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace pitchforge {

std::vector<std::string> Manifest::files_of(int shard) const {
  std::vector<std::string> files{"waveforms/shard", "notes/shard"};
  if (dense) files.insert(files.end(), {"targets/confs", "targets/energies"});
  for (std::string& file : files) file += fmt::format("_{:05}.npy", shard);
  return files;
}

Json Manifest::to_json() const {
  return {{"format_version", kFormatVersion},
          {"total_samples", total_samples},
          {"num_shards", shards()},
          {"shard_size", shard_size},
          {"sample_rate", framing.sample_rate},
          {"window", framing.window},
          {"reference_sample", framing.reference},
          {"max_notes", max_notes},
          {"dense", dense},
          {"seed", seed},
          {"config", config},
          {"checksum_algorithm", "xxh3_64"},
          {"checksums", checksums}};
}

Manifest parse_manifest(std::string_view text, std::string_view name) {
  const Json json = parse_json(text, name);
  const auto count = [&](const char* key, double least, double most) {
    if (!json.contains(key) || !json[key].is_number_integer() || json[key] < least || json[key] > most) {
      fail("{}: '{}' must be a whole number from {} to {}", name, key, least, most);
    }
    return json[key].get<std::int64_t>();
  };
  const auto small = [&](const char* key, double least, double most) {
    return static_cast<int>(count(key, least, most));
  };
  check_format_version(name, count("format_version", 1, 1e9), Manifest::kFormatVersion);
  try {
    Manifest manifest{count("total_samples", 1, 2e9),
                      count("shard_size", 1, 1e6),
                      {small("sample_rate", 4000, 192'000), small("window", 256, 65536), 0},
                      small("max_notes", 1, 128),
                      json.at("dense"),
                      json.at("seed"),
                      json.at("config"),
                      json.at("checksums")};
    manifest.framing.reference = small("reference_sample", 0, manifest.framing.window - 1);
    if ((manifest.total_samples - 1) / manifest.shard_size + 1 != count("num_shards", 1, 1e6)) {
      fail("{}: num_shards does not fit total_samples and shard_size", name);
    }
    return manifest;
  } catch (const Json::exception& error) {
    fail("{}: is damaged: {}", name, cause_of(error));
  }
}

Manifest read_manifest(const Path& file) {
  constexpr std::size_t kLargest = 64 << 20;
  return parse_manifest(read_text(file, kLargest), file.string());
}

std::string checksum_of(std::string_view bytes) {
  return fmt::format("{:016x}", XXH3_64bits(bytes.data(), bytes.size()));
}

}  // namespace pitchforge
