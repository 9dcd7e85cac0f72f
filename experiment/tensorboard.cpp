// An event file is a series of checksummed records, each a protobuf message. No package has TensorBoard's
// message definitions for C++, so the five fields that we need are written by their numbers.

#include "experiment/tensorboard.hpp"

#include <google/protobuf/unknown_field_set.h>

#include <bit>

namespace pitchforge {
namespace {

using Fields = google::protobuf::UnknownFieldSet;

enum EventField { kWallTime = 1, kStep = 2, kFileVersion = 3, kSummary = 5 };
enum SummaryField { kValue = 1 };
enum ValueField { kTag = 1, kSimpleValue = 2 };

std::string serialized(const Fields& fields) {
  std::string bytes;
  fields.SerializeToString(&bytes);
  return bytes;
}

template <typename Number>
std::string little_endian(Number value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

/// CRC-32C, rotated and offset as the record format asks.
std::string masked_checksum(std::string_view bytes) {
  std::uint32_t crc = ~0U;
  for (const unsigned char byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0x82F63B78 : 0);
  }
  return little_endian(std::rotr(~crc, 15) + 0xA282EAD8);
}

std::string record_of(const Fields& event) {
  const std::string data = serialized(event);
  const std::string length = little_endian<std::uint64_t>(data.size());
  return length + masked_checksum(length) + data + masked_checksum(data);
}

}  // namespace

std::string event_file(const Metrics& metrics, std::int64_t step, double wall_time) {
  Fields version;
  version.AddFixed64(kWallTime, std::bit_cast<std::uint64_t>(wall_time));
  version.AddLengthDelimited(kFileVersion, "brain.Event:2");

  Fields summary;
  for (const auto& [name, number] : metrics) {
    Fields value;
    value.AddLengthDelimited(kTag, name);
    value.AddFixed32(kSimpleValue, std::bit_cast<std::uint32_t>(static_cast<float>(number)));
    summary.AddLengthDelimited(kValue, serialized(value));
  }
  Fields event;
  event.AddFixed64(kWallTime, std::bit_cast<std::uint64_t>(wall_time));
  event.AddVarint(kStep, step);
  event.AddLengthDelimited(kSummary, serialized(summary));
  return record_of(version) + record_of(event);
}

}  // namespace pitchforge
