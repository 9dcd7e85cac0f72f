#include "experiment/data.hpp"

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "core/text.hpp"
#include "shards/shard_reader.hpp"

namespace pitchforge {
namespace {

std::vector<Example> first_examples(const Dataset& dataset, int count, int threads) {
  std::vector<Example> examples(count);
  parallel_for((count + Dataset::kRun - 1) / Dataset::kRun, threads, [&](std::int64_t run, int) {
    const std::int64_t first = run * Dataset::kRun;
    dataset.read(first,
                 std::span(examples).subspan(first, std::min<std::int64_t>(Dataset::kRun, count - first)));
  });
  return examples;
}

}  // namespace

std::shared_ptr<Synthesizer> make_synthesizer(const Config& config, Purpose purpose) {
  // Seeds end at 10^15, under 2^56.
  return std::make_shared<Synthesizer>(config.data.synthesis, config.data.augmentation,
                                       build_network(config.model).framing,
                                       config.seed + (static_cast<std::uint64_t>(purpose) << 56));
}

void synthesize_dataset(const Config& config, const Path& folder, std::int64_t samples, bool dense,
                        WriteOptions options) {
  const auto synthesizer = make_synthesizer(config, Purpose::kTraining);
  options.grid = build_network(config.model).grid;
  options.target_width = {config.training.loss.target_cents};
  Manifest plan{.total_samples = samples,
                .shard_size = config.data.shard_size > 0 ? config.data.shard_size
                                                         : default_shard_size(synthesizer->framing()),
                .framing = synthesizer->framing(),
                .max_notes = synthesizer->max_notes(),
                .dense = dense,
                .seed = config.seed};
  for (const char* key : {"synthesis", "augmentation"})
    plan.config["data"][key] = config.resolved["data"][key];
  if (dense) plan.config["training"]["loss"]["target_cents"] = config.training.loss.target_cents;

  const Stopwatch stopwatch;
  const std::int64_t written = write_shards(*synthesizer, plan, folder, options);
  say(written == 0 ? fmt::format("{}: nothing to write, the examples are there", folder.string())
                   : fmt::format("{}: wrote {} of {} examples in {}", folder.string(), with_commas(written),
                                 with_commas(samples), clock_time(stopwatch.seconds())));
}

TrainingData open_training_data(const Config& config, const Path& data, int threads) {
  TrainingData opened{.epoch_size = config.data.samples_per_epoch};
  if (data.empty()) {
    opened.sources = {{make_synthesizer(config, Purpose::kTraining)}};
    opened.identity = "the synthesizer";
  } else {
    const auto shards = std::make_shared<ShardReader>(data);
    shards->verify(threads);
    opened.sources = {{shards}};
    opened.epoch_size = std::min(opened.epoch_size, shards->size());
    opened.identity = "dataset " + checksum_of(dump_json(shards->manifest().to_json()));
  }
  opened.validation.push_back(
      {ValidationConfig::kSynthesized,
       first_examples(*make_synthesizer(config, Purpose::kValidation), config.validation.samples, threads)});
  return opened;
}

}  // namespace pitchforge
