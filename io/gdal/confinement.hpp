// Limits on what a file can make GDAL do on this thread, for as long as an object lives.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

struct sqlite3;

namespace mullion::detail {

/// One of GDAL's configuration options.
class ScopedOption {
 public:
  ScopedOption(const char* name, const std::string& value);
  ScopedOption(const ScopedOption&) = delete;
  ScopedOption& operator=(const ScopedOption&) = delete;
  ~ScopedOption();

 private:
  const char* name_;
  std::optional<std::string> earlier_;
};

/// A GeoPackage is a database. SpatiaLite's virtual tables would read any file for it, its views can run
/// for ever, and its CRSs need vetting. This confines the first database that is opened.
class DatabaseConfinement {
 public:
  explicit DatabaseConfinement(std::uint64_t file_size);
  DatabaseConfinement(const DatabaseConfinement&) = delete;
  DatabaseConfinement& operator=(const DatabaseConfinement&) = delete;
  ~DatabaseConfinement();

  /// Why queries were cut short, if they were.
  [[nodiscard]] std::string_view refusal() const { return refusal_; }

 private:
  static int on_open(sqlite3* database, char** error, const void* routines);
  static int on_progress(void* unused);
  static int on_row(unsigned event, void* unused, void* statement, void* nothing);

  ScopedOption without_spatialite_{"SPATIALITE_LOAD", "NO"};
  std::uint64_t file_size_;
  std::int64_t steps_left_;
  std::optional<std::string> path_;
  std::string_view refusal_;
};

}  // namespace mullion::detail
