// Output that appears whole or not at all.
//
//   OutputFile out(path);
//   out.write(bytes);
//   out.commit();  // Until now, and for good after an exception or a kill, `path` is as it was.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "io/files/descriptor.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {

/// The reader of a pipe has left, which ends the work but is no failure.
class ClosedPipe : public Error {
 public:
  ClosedPipe() : Error("the output pipe was closed") {}
};

class OutputFile {
 public:
  /// An empty path or "-" is standard output. That, pipes and devices are written directly.
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Buffered, so small pieces are cheap.
  void write(std::string_view bytes);
  void write(std::span<const std::byte> bytes) {
    write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  }

  void commit();

 private:
  void open_replacement();
  void write_through(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::string name_;
  std::string target_;     ///< The file to replace, if any.
  std::string temporary_;  ///< The name of the replacement, while it has one of its own.
  Descriptor file_;
  std::string buffer_;
};

/// A path beside `target` that is hidden, and that no other writer will choose.
std::string temporary_path(const std::string& target);

}  // namespace mullion::detail
