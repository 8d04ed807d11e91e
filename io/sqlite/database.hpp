// SQLite's handles, closed by scope. Every failure is an Error that names the file.
#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace mullion::detail {

class Database {
 public:
  /// `name` is for messages. Closing takes back what wasn't committed.
  Database(const std::string& path, int flags, std::string name);

  void run(const char* sql) const { check(sqlite3_exec(handle_.get(), sql, nullptr, nullptr, nullptr)); }

 private:
  friend class Statement;

  void check(int result) const;

  std::string name_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_{nullptr, sqlite3_close_v2};
};

class Statement {
 public:
  Statement(const Database& database, const char* sql);

  /// Runs it to its end with these parameters.
  template <class... Values>
  void run(const Values&... values) {
    int position = 0;
    (bind(++position, values), ...);
    while (next()) {
    }
    sqlite3_reset(handle_.get());
  }

  /// Goes to the next row, if there is one.
  bool next();

  [[nodiscard]] std::int64_t number(int column) const { return sqlite3_column_int64(handle_.get(), column); }

  /// They last until the next row.
  [[nodiscard]] std::string_view bytes(int column) const;

 private:
  void bind(int position, std::int64_t number);
  void bind(int position, std::string_view text);
  void bind(int position, std::span<const std::byte> bytes);

  const Database& database_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_{nullptr, sqlite3_finalize};
};

}  // namespace mullion::detail
