#pragma once

#include <memory>

#include "core/files.hpp"
#include "runtime/engine.hpp"

namespace pitchforge {

/// A model together with the way to run it.
class LoadedModel {
 public:
  /// An empty `file` means the model that is compiled in.
  explicit LoadedModel(const Path& file);
  explicit LoadedModel(Model model) : model_(std::move(model)) {}

  [[nodiscard]] const Model& model() const noexcept { return model_; }
  [[nodiscard]] std::unique_ptr<Engine> make_engine() const { return make_native_engine(model_); }

 private:
  Model model_;
};

}  // namespace pitchforge
