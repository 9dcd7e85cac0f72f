#include "core/json.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/error.hpp"

namespace pitchforge {

Json parse_json(std::string_view text, std::string_view name) {
  constexpr int kMaxDepth = 64;  // Copying and printing a document recurse.
  const auto limit_depth = [&](int depth, Json::parse_event_t, const Json&) {
    if (depth > kMaxDepth) fail("{}: is nested more than {} levels deep", name, kMaxDepth);
    return true;
  };
  try {
    return Json::parse(text, limit_depth);
  } catch (const Json::exception& error) {
    fail("{}: is not valid JSON: {}", name, cause_of(error));
  }
}

std::string cause_of(const std::exception& error) {
  const std::string message = error.what();
  return message.substr(message.find(' ') + 1);
}

std::string dump_json(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

std::optional<std::string> first_difference(const Json& there, const Json& here) {
  const Json changes = Json::diff(there, here);
  if (changes.empty()) return std::nullopt;
  std::string key = changes[0]["path"];
  Json::json_pointer place(key);
  if (key.ends_with("/-")) place = place.parent_pointer();  // A list grew.
  const auto value_in = [&](const Json& json) {
    return json.contains(place) ? dump_json(json[place]) : "not set";
  };
  key = place.to_string();
  std::ranges::replace(key, '/', '.');
  return fmt::format("{} is {} there and {} here", key.empty() ? "it" : key.substr(1), value_in(there),
                     value_in(here));
}

}  // namespace pitchforge
