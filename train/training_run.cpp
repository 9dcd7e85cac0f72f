#include "train/training_run.hpp"

#include "core/error.hpp"
#include "core/interrupt.hpp"
#include "core/progress.hpp"
#include "core/text.hpp"
#include "experiment/data.hpp"
#include "experiment/run_log.hpp"
#include "experiment/starting_point.hpp"
#include "export/onnx_export.hpp"
#include "train/learner.hpp"
#include "train/tracker_training.hpp"

namespace pitchforge {
namespace {

class TrainingRun {
 public:
  explicit TrainingRun(const TrainingJob& job)
      : job_(job),
        training_(job.config.training),
        folder_{job.run},
        data_(open_training_data(job.config, job.data, job.threads)),
        lock_(job.run),
        checkpoint_(starting_point(job, data_.identity)),
        state_(checkpoint_.state),
        learner_(job.config, checkpoint_, job.threads),
        steps_per_epoch_((data_.epoch_size + training_.batch_size - 1) / training_.batch_size) {}

  void run() {
    write_file(folder_.config(), dump_json(job_.config.resolved, 2) + "\n");
    write_run_log(folder_, checkpoint_);
    if (state_.step < training_.epochs * steps_per_epoch_) train_network();
    if (!state_.finished) finish();
    if (job_.exports) export_model(load_checkpoint(folder_.path).model, folder_.model());
  }

 private:
  void train_network() {
    say(fmt::format("training {} ({} parameters) on the {} with {} threads{}", checkpoint_.model.network.name,
                    with_commas(parameter_count(checkpoint_.model.weights)), learner_.device_name(),
                    job_.threads,
                    state_.step > 0 ? fmt::format(", from step {}", with_commas(state_.step)) : ""));
    state_.finished = false;
    const InterruptGuard interrupts;
    Feed feed(data_.sources, job_.config.seed, job_.threads, state_.step * training_.batch_size);
    std::vector<Example> examples(training_.batch_size);
    Progress progress("training", "examples", training_.epochs * steps_per_epoch_ * training_.batch_size,
                      state_.step * training_.batch_size);
    save(folder_.last());
    while (state_.step < training_.epochs * steps_per_epoch_) {
      const Stopwatch stopwatch;
      const double waited_before = feed.seconds_waited();
      const std::int64_t first_step = state_.step;
      double rate = 0;
      do {
        if (interrupts.requested()) stop_for_interrupt();
        if (since_saved_.seconds() > 60 * training_.checkpoint_minutes) save(folder_.last());
        feed.next(examples);
        rate = learning_rate(training_, state_.step, steps_per_epoch_);
        state_.epoch_loss += finite(learner_.learn(examples, rate, state_.step));
        progress.advance(
            training_.batch_size,
            fmt::format("epoch {}/{}  loss {:.4f}", epoch(), training_.epochs,
                        state_.epoch_loss / static_cast<double>(state_.step % steps_per_epoch_ + 1)));
      } while (++state_.step % steps_per_epoch_ != 0);
      end_epoch(
          {{"lr", rate},
           {"examples_per_second",
            static_cast<double>((state_.step - first_step) * training_.batch_size) / stopwatch.seconds()},
           {"data_wait_share", (feed.seconds_waited() - waited_before) / stopwatch.seconds()}});
    }
  }

  void end_epoch(const Metrics& pace) {
    Metrics metrics{
        {"epoch", epoch()},
        {"step", state_.step},
        {"train_loss", std::exchange(state_.epoch_loss, 0) / static_cast<double>(steps_per_epoch_)}};
    for (const ValidationSet& set : data_.validation) {
      const std::string prefix = &set == &data_.validation.front() ? "val_" : set.name + "_";
      for (const auto& [name, value] : learner_.validate(set.examples))
        metrics.emplace_back(prefix + name, finite(value));
    }
    metrics.insert(metrics.end(), pace.begin(), pace.end());
    state_.history.push_back(metrics);
    // The best first: if we are killed between the two, the epoch's end is simply done again.
    const bool is_best = best_epoch(state_.history) == state_.history.size() - 1;
    if (is_best) save(folder_.best());
    save(folder_.last());
    write_run_log(folder_, checkpoint_);
    say(describe_epoch(metrics, training_.epochs) + (is_best ? "  best" : ""));
  }

  /// The tracker belongs to one set of weights, so it is trained last, for the best ones.
  void finish() {
    Checkpoint best = std::filesystem::exists(folder_.best()) ? load_checkpoint(folder_.best()) : checkpoint_;
    if (job_.config.tracker.phrases > 0)
      best.model.tracker = train_tracker(best.model, job_.config, job_.threads);
    best.config = checkpoint_.config;
    best.state.finished = state_.finished = true;
    save_checkpoint(folder_.best(), best);
    checkpoint_.model.tracker = best.model.tracker;
    save(folder_.last());
  }

  void save(const Path& file) {
    learner_.store_in(checkpoint_);
    for (const auto& [name, array] : checkpoint_.model.weights) {
      for (const float value : array.values) static_cast<void>(finite(value));
    }
    save_checkpoint(file, checkpoint_);
    since_saved_ = {};
  }

  [[noreturn]] void stop_for_interrupt() {
    save(folder_.last());
    fail("interrupted at step {}, which is saved in {}; {}", with_commas(state_.step),
         folder_.last().string(), job_.exports ? "run the same command to go on" : "add --resume to go on");
  }

  [[nodiscard]] double finite(double value) const {
    if (std::isfinite(value)) return value;
    fail("the loss is not finite at step {}; {} is the last good checkpoint. Try a lower training.lr",
         with_commas(state_.step + 1), folder_.last().string());
  }

  /// The one under way, from 1.
  [[nodiscard]] std::size_t epoch() const { return state_.history.size() + 1; }

  const TrainingJob& job_;
  const TrainingConfig& training_;
  RunFolder folder_;
  TrainingData data_;
  FolderLock lock_;
  Checkpoint checkpoint_;
  TrainingState& state_;
  Learner learner_;
  std::int64_t steps_per_epoch_;
  Stopwatch since_saved_;
};

}  // namespace

void train(const TrainingJob& job) { TrainingRun(job).run(); }

}  // namespace pitchforge
