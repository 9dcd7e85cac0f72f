#pragma once

#include <vector>

#include "shards/recordings.hpp"
#include "synth/dataset.hpp"

namespace pitchforge {

/// A window for each labelled frame of some recordings, about 10 ms apart or more. Only the labels are
/// kept in memory; audio is decoded as it is read. Labels do not tell energies, so notes get equal shares.
class RecordingsDataset final : public Dataset {
 public:
  /// `steady_only` drops the frames at which a pitch jumps by over 50 cents, starts or ends.
  RecordingsDataset(const std::vector<LabelledRecording>& recordings, const Framing& framing,
                    bool steady_only);

  [[nodiscard]] std::int64_t size() const override { return starts_.back(); }
  [[nodiscard]] Framing framing() const override { return framing_; }
  [[nodiscard]] int max_notes() const override { return max_notes_; }
  void read(std::int64_t first, std::span<Example> examples) const override;

 private:
  struct Entry {
    LabelledRecording recording;
    PitchTrack frames;
  };

  Framing framing_;
  std::vector<Entry> entries_;
  std::vector<std::int64_t> starts_{0};
  int max_notes_ = 1;
};

}  // namespace pitchforge
