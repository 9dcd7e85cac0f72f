#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/files.hpp"

struct zip;

namespace pitchforge {

/// A zip archive, which is what a .npz file is. Not for two threads at once.
class ZipReader {
 public:
  explicit ZipReader(const Path& path);

  [[nodiscard]] std::vector<std::string> names() const;
  /// Unpacked, as the archive claims it.
  [[nodiscard]] std::uint64_t size_of(const std::string& name) const;
  /// Up to `most_bytes` from the start of a member. One that is read whole has its checksum verified.
  [[nodiscard]] std::string read(const std::string& name, std::uint64_t most_bytes) const;

 private:
  Path path_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

/// Names and contents, uncompressed. The same members give the same bytes.
void write_zip(const Path& path, const std::vector<std::pair<std::string, std::string>>& members);

}  // namespace pitchforge
