#include "runtime/loaded_model.hpp"

#include "runtime/model_file.hpp"

namespace pitchforge {

LoadedModel::LoadedModel(const Path& file)
    : model_(file.empty() ? parse_model(default_model_bytes(), "the built-in model") : load_model(file)) {}

}  // namespace pitchforge
