// Values as bytes, for the attribute rows and the catalogue of a map. docs/saved-index.md describes them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "engine/storage/blob.hpp"
#include "io/source/hit.hpp"

namespace mullion::detail {

void put_varint(std::vector<std::byte>& out, std::uint64_t number);
void put_value(std::vector<std::byte>& out, const Value& value);

/// Throws DamagedData rather than read past its bytes. Text is borrowed from them.
class ValueReader {
 public:
  explicit ValueReader(std::span<const std::byte> bytes) : rest_(bytes) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  std::uint64_t varint();
  Value value();

  template <class T>
  T value_as() {
    const Value next = value();
    if (!std::holds_alternative<T>(next)) throw_damaged("a value has the wrong type");
    return std::get<T>(next);
  }

 private:
  std::string_view take(std::uint64_t size);

  std::span<const std::byte> rest_;
};

}  // namespace mullion::detail
