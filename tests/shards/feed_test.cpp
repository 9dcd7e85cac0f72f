#include "shards/feed.hpp"

#include <set>

#include "shards/targets.hpp"
#include "tests/support/testing.hpp"

namespace pitchforge {
namespace {

/// Example i holds the number `first + i`.
struct Numbers final : Dataset {
  Numbers(int from, int total) : first(from), count(total) {}
  [[nodiscard]] std::int64_t size() const override { return count; }
  [[nodiscard]] Framing framing() const override { return {}; }
  [[nodiscard]] int max_notes() const override { return 0; }
  void read(std::int64_t index, std::span<Example> examples) const override {
    for (Example& example : examples) example.waveform = {static_cast<float>(first + index++)};
  }
  int first;
  int count;
};

std::vector<float> drawn(Feed feed, int count) {
  std::vector<Example> examples(count);
  feed.next(examples);
  std::vector<float> numbers(count);
  std::ranges::transform(examples, numbers.begin(),
                         [](const Example& example) { return example.waveform[0]; });
  return numbers;
}

TEST(Feed, ShufflesAndGoesOnFromAnyPosition) {
  const std::vector<WeightedDataset> sources{{std::make_shared<Numbers>(0, 16384)}};
  const std::vector<float> whole = drawn(Feed(sources, 1, 1), 16384);
  EXPECT_FALSE(std::ranges::is_sorted(whole));
  EXPECT_EQ(std::set(whole.begin(), whole.end()).size(), whole.size());
  for_seeds(10, [&](Random& random) {
    const int position = random.integer(0, 16000);
    EXPECT_EQ(drawn(Feed(sources, 1, 2, position), 100),
              std::vector(whole.begin() + position, whole.begin() + position + 100));
  });
}

TEST(Feed, MixesSourcesByWeight) {
  const std::vector<float> numbers = drawn(
      Feed({{std::make_shared<Numbers>(0, 1000), 3}, {std::make_shared<Numbers>(1000, 50000), 1}}, 0, 1),
      40000);
  EXPECT_NEAR(static_cast<double>(std::ranges::count_if(numbers, [](float number) { return number < 1000; })),
              30000, 1500);
}

TEST(Targets, NotesComeBackFromTheirGaussians) {
  for_seeds(200, [](Random& random) {
    const auto low = static_cast<float>(random.log_uniform(21, 2000));
    const std::vector<NoteLabel> notes{{low, 0.8F},
                                       {low * static_cast<float>(random.uniform(1.059, 2.4)), 0.2F}};
    std::vector<float> confidence(2048), energy(2048);
    render_targets(notes, {}, {18.7}, confidence, energy);
    const std::vector<NoteLabel> back = notes_from_targets(confidence, energy, {});
    ASSERT_EQ(back.size(), 2);
    for (const int i : {0, 1}) {
      EXPECT_NEAR(interval({notes[i].hertz}, {back[i].hertz}).value, 0, 0.05);
      EXPECT_NEAR(back[i].energy, notes[i].energy, 0.01);
    }
  });
}

}  // namespace
}  // namespace pitchforge
