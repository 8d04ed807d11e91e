#include "io/maps/value_coding.hpp"

#include <cstring>

namespace mullion::detail {
namespace {

/// The numbers are saved.
enum Tag : std::uint8_t { null, no, yes, integer, real, text, json };

void put_bytes(std::vector<std::byte>& out, std::span<const std::byte> bytes) {
  out.insert(out.end(), bytes.begin(), bytes.end());
}

struct ValueWriter {
  std::vector<std::byte>& out;

  void operator()(std::monostate /*null*/) const { put_varint(out, null); }
  void operator()(bool flag) const { put_varint(out, flag ? yes : no); }

  void operator()(std::int64_t number) const {
    put_varint(out, integer);
    put_varint(out, static_cast<std::uint64_t>(number) << 1 ^ static_cast<std::uint64_t>(number >> 63));
  }

  void operator()(double number) const {
    put_varint(out, real);
    put_bytes(out, std::as_bytes(std::span(&number, 1)));
  }

  void operator()(std::string_view characters, Tag tag = text) const {
    put_varint(out, tag);
    put_varint(out, characters.size());
    put_bytes(out, std::as_bytes(std::span(characters)));
  }

  void operator()(JsonText value) const { (*this)(value.text, json); }
};

}  // namespace

void put_varint(std::vector<std::byte>& out, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) out.push_back(static_cast<std::byte>(number | 0x80));
  out.push_back(static_cast<std::byte>(number));
}

void put_value(std::vector<std::byte>& out, const Value& value) { std::visit(ValueWriter{out}, value); }

std::uint64_t ValueReader::varint() {
  std::uint64_t number = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const auto byte = static_cast<unsigned char>(take(1).front());
    number |= std::uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return number;
  }
  throw_damaged("a number is too long");
}

Value ValueReader::value() {
  switch (varint()) {
    case null:
      return {};
    case no:
      return false;
    case yes:
      return true;
    case integer: {
      const std::uint64_t zigzag = varint();
      return static_cast<std::int64_t>(zigzag >> 1 ^ (0 - (zigzag & 1)));
    }
    case real: {
      double number = 0;
      std::memcpy(&number, take(sizeof number).data(), sizeof number);
      return number;
    }
    case text:
      return take(varint());
    case json:
      return JsonText{take(varint())};
    default:
      throw_damaged("a value has an unknown type");
  }
}

std::string_view ValueReader::take(std::uint64_t size) {
  const auto taken = checked_range(rest_, 0, size);
  rest_ = rest_.subspan(taken.size());
  return {reinterpret_cast<const char*>(taken.data()), taken.size()};
}

}  // namespace mullion::detail
